package dev.understudy.client;

import static java.util.Objects.requireNonNull;

import dev.understudy.client.internal.auth.KerberosTickets;
import java.nio.file.Path;
import java.util.Map;
import javax.security.auth.Subject;
import org.jspecify.annotations.Nullable;

/**
 * Where Kerberos tickets come from. The login happens on a worker thread at the first call, and
 * again when its ticket has run out. Realms and KDCs are the JVM's: see the system property {@code
 * java.security.krb5.conf}.
 */
public final class KerberosLogin {
  private final KerberosTickets tickets;
  private final @Nullable String service;

  private KerberosLogin(KerberosTickets tickets, @Nullable String service) {
    this.tickets = tickets;
    this.service = service;
  }

  /** Uses the tickets that {@code kinit} or the system's login has left. */
  public static KerberosLogin ticketCache() {
    return new KerberosLogin(KerberosTickets.login(Map.of("useTicketCache", "true"), null), null);
  }

  /** Logs in with a password. */
  public static KerberosLogin password(String principal, String password) {
    return new KerberosLogin(
        KerberosTickets.login(Map.of("principal", principal), requireNonNull(password, "password")),
        null);
  }

  /** Logs in with a key table. */
  public static KerberosLogin keytab(String principal, Path keytab) {
    return new KerberosLogin(
        KerberosTickets.login(
            Map.of("principal", principal, "useKeyTab", "true", "keyTab", keytab.toString()), null),
        null);
  }

  /** Uses the credentials of a subject that the caller has logged in, and keeps fresh. */
  public static KerberosLogin subject(Subject subject) {
    return new KerberosLogin(KerberosTickets.of(requireNonNull(subject, "subject")), null);
  }

  /**
   * Returns a copy for a service that is not {@code HTTP/} and the URL's host, such as {@code
   * HTTP/web.example.com@EXAMPLE.COM}.
   */
  public KerberosLogin withServicePrincipal(String principal) {
    return new KerberosLogin(tickets, requireNonNull(principal, "principal"));
  }

  KerberosTickets tickets() {
    return tickets;
  }

  @Nullable String service() {
    return service;
  }
}
