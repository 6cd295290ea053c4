package dev.understudy.contracts.internal.model;

/**
 * One way in which a message breaks a contract.
 *
 * @param place where in the message, such as {@code query limit} or {@code body /pet/name}
 * @param rule the rule's name in the document's language, such as {@code maximum}
 * @param message what is wrong, in words
 */
public record Violation(String place, String rule, String message) {
  @Override
  public String toString() {
    return place + ": " + message + " (" + rule + ")";
  }
}
