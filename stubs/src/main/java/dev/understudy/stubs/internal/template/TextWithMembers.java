package dev.understudy.stubs.internal.template;

import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Something that is shown as text and has members too, such as an XML element. */
final class TextWithMembers {
  private final Supplier<String> text;
  private final Function<String, @Nullable Object> members;

  TextWithMembers(Supplier<String> text, Function<String, @Nullable Object> members) {
    this.text = text;
    this.members = members;
  }

  TextWithMembers(String text, Map<String, Object> members) {
    this(() -> text, members::get);
  }

  @Nullable Object member(String name) {
    return members.apply(name);
  }

  @Override
  public String toString() {
    return text.get();
  }
}
