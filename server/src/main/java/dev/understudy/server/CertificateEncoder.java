package dev.understudy.server;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.net.IDN;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import javax.security.auth.x500.X500Principal;

/**
 * Writes the one kind of certificate (RFC 5280) that {@link SelfSigned} needs, which spares every
 * server a cryptography library.
 */
final class CertificateEncoder {
  private static final int INTEGER = 0x02;
  private static final int BIT_STRING = 0x03;
  private static final int OCTET_STRING = 0x04;
  private static final int OBJECT_ID = 0x06;
  private static final int UTC_TIME = 0x17;
  private static final int GENERALIZED_TIME = 0x18;
  private static final int SEQUENCE = 0x30;
  private static final int DNS_NAME = 0x82;
  private static final int IP_ADDRESS = 0x87;
  private static final int VERSION = 0xA0;
  private static final int EXTENSIONS = 0xA3;

  private static final String ECDSA_WITH_SHA256 = "2a8648ce3d040302";
  private static final String SUBJECT_ALT_NAME = "551d11";
  private static final String BASIC_CONSTRAINTS = "551d13";
  private static final String EXTENDED_KEY_USAGE = "551d25";
  private static final String SERVER_AUTH = "2b06010505070301";
  private static final String CLIENT_AUTH = "2b06010505070302";

  private CertificateEncoder() {}

  static X509Certificate selfSigned(KeyPair keys, List<String> hosts, Instant now)
      throws GeneralSecurityException, UnknownHostException {
    byte[] algorithm = der(SEQUENCE, id(ECDSA_WITH_SHA256));
    byte[] name = new X500Principal("CN=Understudy self-signed").getEncoded();
    byte[][] names = new byte[hosts.size()][];
    for (int i = 0; i < names.length; i++) {
      names[i] = alternativeName(hosts.get(i));
    }
    byte[] signed =
        der(
            SEQUENCE,
            der(VERSION, der(INTEGER, new byte[] {2})),
            der(INTEGER, new BigInteger(120, new SecureRandom()).add(BigInteger.ONE).toByteArray()),
            algorithm,
            name,
            der(
                SEQUENCE,
                time(now.minus(Duration.ofDays(1))),
                time(now.plus(Duration.ofDays(365)))),
            name,
            keys.getPublic().getEncoded(),
            der(
                EXTENSIONS,
                der(
                    SEQUENCE,
                    extension(SUBJECT_ALT_NAME, names),
                    extension(BASIC_CONSTRAINTS),
                    extension(EXTENDED_KEY_USAGE, id(SERVER_AUTH), id(CLIENT_AUTH)))));
    Signature signature = Signature.getInstance("SHA256withECDSA");
    signature.initSign(keys.getPrivate());
    signature.update(signed);
    byte[] certificate =
        der(SEQUENCE, signed, algorithm, der(BIT_STRING, new byte[] {0}, signature.sign()));
    return (X509Certificate)
        CertificateFactory.getInstance("X.509")
            .generateCertificate(new ByteArrayInputStream(certificate));
  }

  private static byte[] alternativeName(String host) throws UnknownHostException {
    boolean isAddress =
        host.contains(":") || host.matches("((25[0-5]|(2[0-4]|1?[0-9])?[0-9])(\\.(?!$)|$)){4}");
    return isAddress
        ? der(IP_ADDRESS, InetAddress.getAllByName(host)[0].getAddress())
        : der(DNS_NAME, IDN.toASCII(host).getBytes(US_ASCII));
  }

  private static byte[] extension(String id, byte[]... items) {
    return der(SEQUENCE, id(id), der(OCTET_STRING, der(SEQUENCE, items)));
  }

  private static byte[] id(String hex) {
    return der(OBJECT_ID, HexFormat.of().parseHex(hex));
  }

  private static byte[] time(Instant instant) {
    boolean twoDigitYear = instant.atOffset(ZoneOffset.UTC).getYear() < 2050;
    String text =
        DateTimeFormatter.ofPattern((twoDigitYear ? "uu" : "uuuu") + "MMddHHmmss'Z'", Locale.ROOT)
            .withZone(ZoneOffset.UTC)
            .format(instant);
    return der(twoDigitYear ? UTC_TIME : GENERALIZED_TIME, text.getBytes(US_ASCII));
  }

  private static byte[] der(int tag, byte[]... content) {
    int length = Arrays.stream(content).mapToInt(bytes -> bytes.length).sum();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(tag);
    if (length < 0x80) {
      out.write(length);
    } else {
      int size = Integer.BYTES - Integer.numberOfLeadingZeros(length) / 8;
      out.write(0x80 | size);
      for (int shift = 8 * (size - 1); shift >= 0; shift -= 8) {
        out.write(length >>> shift);
      }
    }
    Arrays.stream(content).forEach(out::writeBytes);
    return out.toByteArray();
  }
}
