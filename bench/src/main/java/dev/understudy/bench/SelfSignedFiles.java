package dev.understudy.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** A key and certificate for localhost, and a trust store that holds the certificate. */
record SelfSignedFiles(Path key, Path certificate, Path trustStore) {
  static final String PASSWORD = "benchmark";

  static SelfSignedFiles create(Lab lab) throws IOException, InterruptedException {
    SelfSignedFiles files =
        new SelfSignedFiles(lab.path("key.pem"), lab.path("cert.pem"), lab.path("trust.p12"));
    lab.run(
        List.of(
            "sh",
            "-c",
            "openssl req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=localhost"
                + " -addext subjectAltName=DNS:localhost -keyout \"$1\" -out \"$2\""
                + " && \"$0\" -importcert -noprompt -file \"$2\" -keystore \"$3\" -storepass "
                + PASSWORD,
            Path.of(Lab.JAVA).resolveSibling("keytool").toString(),
            files.key.toString(),
            files.certificate.toString(),
            files.trustStore.toString()));
    return files;
  }
}
