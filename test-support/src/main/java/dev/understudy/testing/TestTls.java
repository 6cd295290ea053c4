package dev.understudy.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A self-signed certificate that the JDK's keytool makes once per run. */
public final class TestTls {
  public static final String PASSWORD = "changeit";

  private static final Map<String, TestTls> MADE = new ConcurrentHashMap<>();

  private final Path file;
  private final KeyStore store;

  private TestTls(String names) {
    try {
      file = Files.createTempFile("understudy-test", ".p12");
      Files.delete(file);
      file.toFile().deleteOnExit();
      Tools.run(
          Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
          "-J-XX:TieredStopAtLevel=1",
          "-genkeypair",
          "-alias",
          "test",
          "-keyalg",
          "EC",
          "-dname",
          "CN=test",
          "-ext",
          "san=" + names,
          "-validity",
          "2",
          "-keystore",
          file.toString(),
          "-storepass",
          PASSWORD);
      store = KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
    } catch (IOException | GeneralSecurityException | InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  /** The certificate for localhost and 127.0.0.1. */
  public static TestTls localhost() {
    return forNames("dns:localhost,ip:127.0.0.1");
  }

  /** The certificate for names as keytool takes them, such as {@code dns:other.test}. */
  public static TestTls forNames(String names) {
    return MADE.computeIfAbsent(names, TestTls::new);
  }

  /** One PEM block, with a label such as {@code CERTIFICATE}. */
  public static String pem(String label, byte[] der) {
    return "-----BEGIN %s-----\n%s\n-----END %s-----\n"
        .formatted(label, Base64.getMimeEncoder().encodeToString(der), label);
  }

  /** The PKCS12 file, with the key under the alias {@code test}. */
  public Path file() {
    return file;
  }

  public KeyStore keyStore() {
    return store;
  }

  /** A context that presents this certificate and trusts only it, for either side. */
  public SSLContext context() {
    try {
      KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
      keys.init(store, PASSWORD.toCharArray());
      TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
      trust.init(store);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }
}
