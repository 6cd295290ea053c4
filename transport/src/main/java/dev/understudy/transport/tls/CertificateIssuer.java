package dev.understudy.transport.tls;

import static dev.understudy.transport.tls.Der.encode;
import static dev.understudy.transport.tls.Der.encodeHex;
import static dev.understudy.transport.tls.Der.sequence;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.internal.text.InternationalHosts;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.MessageDigest;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.security.spec.ECGenParameterSpec;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import javax.security.auth.x500.X500Principal;

/** Writes and signs X.509 certificates (RFC 5280). */
public final class CertificateIssuer {
  private static final Duration AUTHORITY_LIFE = Duration.ofDays(3650);

  /** Below the 398 days that browsers accept. */
  private static final Duration LEAF_LIFE = Duration.ofDays(365);

  private static final Duration CLOCK_SKEW = Duration.ofDays(1);
  private static final int MAX_COMMON_NAME = 64;

  private static final int KEY_ID_TAG = 0x80;
  private static final int DNS_NAME_TAG = 0x82;
  private static final int IP_ADDRESS_TAG = 0x87;
  private static final int VERSION_TAG = 0xA0;
  private static final int EXTENSIONS_TAG = 0xA3;

  private static final byte[] ECDSA_WITH_SHA256 = sequence(id("2a8648ce3d040302"));
  private static final byte[] RSA_WITH_SHA256 =
      sequence(id("2a864886f70d01010b"), encode(Der.NULL));
  private static final byte[] COMMON_NAME = id("550403");
  private static final byte[] ORGANIZATION = id("55040a");
  private static final byte[] SUBJECT_KEY_ID = id("551d0e");
  private static final byte[] KEY_USAGE = id("551d0f");
  private static final byte[] SUBJECT_ALT_NAME = id("551d11");
  private static final byte[] BASIC_CONSTRAINTS = id("551d13");
  private static final byte[] AUTHORITY_KEY_ID = id("551d23");
  private static final byte[] EXTENDED_KEY_USAGE = id("551d25");
  private static final byte[] SERVER_AUTH = id("2b06010505070301");
  private static final byte[] CLIENT_AUTH = id("2b06010505070302");
  private static final byte[] DIGITAL_SIGNATURE = encodeHex(Der.BIT_STRING, "0780");
  private static final byte[] CERTIFICATE_AND_CRL_SIGNING = encodeHex(Der.BIT_STRING, "0106");
  private static final byte[] TRUE = encodeHex(Der.BOOLEAN, "ff");

  private final byte[] issuerName;
  private final PrivateKey issuerKey;

  private CertificateIssuer(byte[] issuerName, PrivateKey issuerKey) {
    this.issuerName = issuerName;
    this.issuerKey = issuerKey;
  }

  public static KeyPair newKeys() throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
    generator.initialize(new ECGenParameterSpec("secp256r1"));
    return generator.generateKeyPair();
  }

  /** A certificate for these hosts that serves both servers and clients. */
  public static X509Certificate selfSigned(KeyPair keys, List<String> hosts)
      throws GeneralSecurityException, UnknownHostException {
    byte[] name = new X500Principal("CN=Understudy self-signed").getEncoded();
    byte[][] names = new byte[hosts.size()][];
    for (int i = 0; i < names.length; i++) {
      names[i] = alternativeName(InternationalHosts.toAscii(hosts.get(i)));
    }
    return new CertificateIssuer(name, keys.getPrivate())
        .sign(
            name,
            keys.getPublic(),
            LEAF_LIFE,
            extension(SUBJECT_ALT_NAME, sequence(names)),
            extension(BASIC_CONSTRAINTS, sequence()),
            extension(EXTENDED_KEY_USAGE, sequence(SERVER_AUTH, CLIENT_AUTH)));
  }

  /** The root certificate of an authority, which may sign leaves but no further authorities. */
  public static X509Certificate authority(KeyPair keys) throws GeneralSecurityException {
    // A unique name, so that a trust store can hold the authorities of several users.
    byte[] name = name("Understudy CA " + UUID.randomUUID().toString().substring(0, 8));
    return new CertificateIssuer(name, keys.getPrivate())
        .sign(
            name,
            keys.getPublic(),
            AUTHORITY_LIFE,
            extension(SUBJECT_KEY_ID, encode(Der.OCTET_STRING, keyId(keys.getPublic()))),
            critical(BASIC_CONSTRAINTS, sequence(TRUE, encodeHex(Der.INTEGER, "00"))),
            critical(KEY_USAGE, CERTIFICATE_AND_CRL_SIGNING));
  }

  /** A server's certificate for this host, signed by an authority with an EC or RSA key. */
  public static X509Certificate leaf(
      String host, PublicKey key, X509Certificate issuer, PrivateKey issuerKey)
      throws GeneralSecurityException, UnknownHostException {
    return new CertificateIssuer(issuer.getSubjectX500Principal().getEncoded(), issuerKey)
        .sign(
            name(host.length() > MAX_COMMON_NAME ? "intercepted host" : host),
            key,
            LEAF_LIFE,
            extension(SUBJECT_KEY_ID, encode(Der.OCTET_STRING, keyId(key))),
            critical(BASIC_CONSTRAINTS, sequence()),
            critical(KEY_USAGE, DIGITAL_SIGNATURE),
            extension(EXTENDED_KEY_USAGE, sequence(SERVER_AUTH)),
            extension(SUBJECT_ALT_NAME, sequence(alternativeName(host))),
            extension(
                AUTHORITY_KEY_ID, sequence(encode(KEY_ID_TAG, keyId(issuer.getPublicKey())))));
  }

  private X509Certificate sign(byte[] subject, PublicKey key, Duration life, byte[]... extensions)
      throws GeneralSecurityException {
    boolean rsa = issuerKey.getAlgorithm().equals("RSA");
    byte[] algorithm = rsa ? RSA_WITH_SHA256 : ECDSA_WITH_SHA256;
    BigInteger serial = new BigInteger(127, new SecureRandom()).add(BigInteger.ONE);
    Instant now = Instant.now();
    byte[] signed =
        sequence(
            encode(VERSION_TAG, encodeHex(Der.INTEGER, "02")),
            encode(Der.INTEGER, serial.toByteArray()),
            algorithm,
            issuerName,
            sequence(time(now.minus(CLOCK_SKEW)), time(now.plus(life))),
            subject,
            key.getEncoded(),
            encode(EXTENSIONS_TAG, sequence(extensions)));
    Signature signature = Signature.getInstance(rsa ? "SHA256withRSA" : "SHA256withECDSA");
    signature.initSign(issuerKey);
    signature.update(signed);
    return KeyMaterial.parseCertificate(
        sequence(signed, algorithm, encode(Der.BIT_STRING, new byte[] {0}, signature.sign())));
  }

  private static byte[] name(String commonName) {
    return sequence(namePart(ORGANIZATION, "Understudy"), namePart(COMMON_NAME, commonName));
  }

  private static byte[] namePart(byte[] id, String value) {
    return encode(Der.SET, sequence(id, encode(Der.UTF8_STRING, value.getBytes(UTF_8))));
  }

  private static byte[] alternativeName(String host) throws UnknownHostException {
    boolean isAddress =
        host.contains(":") || host.matches("((25[0-5]|(2[0-4]|1?[0-9])?[0-9])(\\.(?!$)|$)){4}");
    return isAddress
        ? encode(IP_ADDRESS_TAG, InetAddress.getAllByName(host)[0].getAddress())
        : encode(DNS_NAME_TAG, host.getBytes(US_ASCII));
  }

  /** The SHA-1 of the key's bit string, without its count of unused bits (section 4.2.1.2). */
  private static byte[] keyId(PublicKey key) throws GeneralSecurityException {
    byte[] bits = Der.content(Der.item(key.getEncoded(), 1));
    return MessageDigest.getInstance("SHA-1").digest(Arrays.copyOfRange(bits, 1, bits.length));
  }

  private static byte[] extension(byte[] id, byte[] value) {
    return sequence(id, encode(Der.OCTET_STRING, value));
  }

  private static byte[] critical(byte[] id, byte[] value) {
    return sequence(id, TRUE, encode(Der.OCTET_STRING, value));
  }

  private static byte[] id(String hex) {
    return encodeHex(Der.OBJECT_ID, hex);
  }

  private static byte[] time(Instant instant) {
    boolean twoDigitYear = instant.atOffset(ZoneOffset.UTC).getYear() < 2050;
    String text =
        DateTimeFormatter.ofPattern((twoDigitYear ? "uu" : "uuuu") + "MMddHHmmss'Z'", Locale.ROOT)
            .withZone(ZoneOffset.UTC)
            .format(instant);
    return encode(twoDigitYear ? Der.UTC_TIME : Der.GENERALIZED_TIME, text.getBytes(US_ASCII));
  }
}
