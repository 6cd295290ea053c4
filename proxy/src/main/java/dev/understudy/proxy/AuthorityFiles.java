package dev.understudy.proxy;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.understudy.transport.tls.CertificateIssuer;
import dev.understudy.transport.tls.Pem;
import dev.understudy.transport.tls.TlsContexts;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.AclEntry;
import java.nio.file.attribute.AclEntryPermission;
import java.nio.file.attribute.AclEntryType;
import java.nio.file.attribute.AclFileAttributeView;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;

/**
 * The files of a certificate authority. Each is written atomically, so any number of processes may
 * start on one folder at once.
 */
final class AuthorityFiles {
  static final String TRUST_STORE_PASSWORD = "changeit";

  /** Holds the certificate too, so that the two cannot come from different processes. */
  final Path key;

  final Path certificate;
  final Path trustStore;
  private final Path folder;
  private final boolean posix;

  AuthorityFiles(Path folder) {
    this.folder = folder;
    this.key = folder.resolve("ca-key.pem");
    this.certificate = folder.resolve("ca.pem");
    this.trustStore = folder.resolve("truststore.p12");
    this.posix = folder.getFileSystem().supportedFileAttributeViews().contains("posix");
  }

  /** Makes the key unless it is there, and refuses one that others can read. */
  void ensureKey() throws IOException, GeneralSecurityException {
    if (!Files.exists(key)) {
      Files.createDirectories(folder);
      KeyPair keys = CertificateIssuer.newKeys();
      Path draft =
          draft(
              (Pem.encode("PRIVATE KEY", keys.getPrivate().getEncoded())
                      + Pem.encode("CERTIFICATE", CertificateIssuer.authority(keys).getEncoded()))
                  .getBytes(US_ASCII));
      try {
        linkAsKey(draft);
      } catch (FileAlreadyExistsException lostTheRace) {
        // Another process created the key first, so that one is used.
      } finally {
        Files.deleteIfExists(draft);
      }
    }
    if (posix
        && !PosixFilePermissions.toString(Files.getPosixFilePermissions(key)).endsWith("------")) {
      throw new IllegalArgumentException(
          "Other users have access to "
              + key
              + ". Delete it to get a new authority, or restrict it with chmod 600");
    }
  }

  /** A link, unlike a rename, fails in one step if the name is taken. */
  private void linkAsKey(Path draft) throws IOException {
    try {
      Files.createLink(key, draft);
    } catch (FileAlreadyExistsException e) {
      throw e;
    } catch (UnsupportedOperationException | FileSystemException noLinks) {
      Files.move(draft, key);
    }
  }

  /** Writes the files that callers trust, unless they hold this certificate already. */
  void publish(X509Certificate authority) throws IOException, GeneralSecurityException {
    byte[] pem = Pem.encode("CERTIFICATE", authority.getEncoded()).getBytes(US_ASCII);
    if (!Files.exists(certificate)
        || !Files.exists(trustStore)
        || !Arrays.equals(Files.readAllBytes(certificate), pem)) {
      ByteArrayOutputStream store = new ByteArrayOutputStream();
      TlsContexts.trustStore(List.of(authority)).store(store, TRUST_STORE_PASSWORD.toCharArray());
      replace(trustStore, store.toByteArray());
      replace(certificate, pem);
    }
  }

  private void replace(Path file, byte[] content) throws IOException {
    Path draft = draft(content);
    try {
      if (posix) {
        Files.setPosixFilePermissions(draft, PosixFilePermissions.fromString("rw-r--r--"));
      }
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** Writes a temporary file, restricted to its owner before any content goes in. */
  private Path draft(byte[] content) throws IOException {
    Path draft =
        posix
            ? Files.createTempFile(
                folder,
                ".ca",
                ".tmp",
                PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")))
            : Files.createTempFile(folder, ".ca", ".tmp");
    try {
      AclFileAttributeView acl =
          posix ? null : Files.getFileAttributeView(draft, AclFileAttributeView.class);
      if (acl != null) {
        acl.setAcl(
            List.of(
                AclEntry.newBuilder()
                    .setType(AclEntryType.ALLOW)
                    .setPrincipal(acl.getOwner())
                    .setPermissions(EnumSet.allOf(AclEntryPermission.class))
                    .build()));
      }
      return Files.write(draft, content, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
    } catch (IOException e) {
      Files.deleteIfExists(draft);
      throw e;
    }
  }
}
