package dev.understudy.client.internal.auth;

import java.security.PrivilegedActionException;
import java.security.PrivilegedExceptionAction;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import javax.security.auth.Subject;
import javax.security.auth.callback.Callback;
import javax.security.auth.callback.PasswordCallback;
import javax.security.auth.callback.UnsupportedCallbackException;
import javax.security.auth.kerberos.KerberosTicket;
import javax.security.auth.login.AppConfigurationEntry;
import javax.security.auth.login.Configuration;
import javax.security.auth.login.LoginContext;
import javax.security.auth.login.LoginException;
import org.jspecify.annotations.Nullable;

/** A Kerberos login that renews itself, made without JAAS's files or its JVM-wide configuration. */
public final class KerberosTickets {
  private static final Duration MARGIN = Duration.ofMinutes(1);

  /** Null for a subject that the user keeps fresh. */
  private final @Nullable Map<String, String> options;

  private final @Nullable String password;
  private Subject subject;

  private KerberosTickets(
      @Nullable Map<String, String> options, @Nullable String password, Subject subject) {
    this.options = options;
    this.password = password;
    this.subject = subject;
  }

  public static KerberosTickets of(Subject subject) {
    return new KerberosTickets(null, null, subject);
  }

  /** Logs in with these options of the JDK's Krb5LoginModule. */
  public static KerberosTickets login(Map<String, String> options, @Nullable String password) {
    Map<String, String> all = new HashMap<>(options);
    all.put("doNotPrompt", String.valueOf(password == null));
    return new KerberosTickets(all, password, new Subject());
  }

  /** Runs a step of the GSS-API with the tickets. It may wait for the KDC. */
  public <T> T use(PrivilegedExceptionAction<T> step)
      throws LoginException, PrivilegedActionException {
    return Subject.doAs(current(), step);
  }

  private synchronized Subject current() throws LoginException {
    if (options != null
        && subject.getPrivateCredentials(KerberosTicket.class).stream()
            .noneMatch(KerberosTickets::stillGrantsTickets)) {
      Subject fresh = new Subject();
      new LoginContext("understudy", fresh, this::answer, configuration(options)).login();
      subject = fresh;
    }
    return subject;
  }

  private static boolean stillGrantsTickets(KerberosTicket ticket) {
    return ticket.isCurrent()
        && ticket.getServer().getName().startsWith("krbtgt/")
        && ticket.getEndTime().toInstant().isAfter(Instant.now().plus(MARGIN));
  }

  private void answer(Callback[] questions) throws UnsupportedCallbackException {
    for (Callback question : questions) {
      if (password == null || !(question instanceof PasswordCallback asked)) {
        throw new UnsupportedCallbackException(question);
      }
      asked.setPassword(password.toCharArray());
    }
  }

  private static Configuration configuration(Map<String, String> options) {
    return new Configuration() {
      @Override
      public AppConfigurationEntry[] getAppConfigurationEntry(String name) {
        return new AppConfigurationEntry[] {
          new AppConfigurationEntry(
              "com.sun.security.auth.module.Krb5LoginModule",
              AppConfigurationEntry.LoginModuleControlFlag.REQUIRED,
              options)
        };
      }
    };
  }
}
