package dev.understudy.interop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URI;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import org.gaul.s3proxy.AuthenticationType;
import org.gaul.s3proxy.S3Proxy;
import org.jclouds.ContextBuilder;
import org.jclouds.blobstore.BlobStoreContext;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.defaultsmode.DefaultsMode;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.S3Exception;
import software.amazon.awssdk.services.s3.model.S3Object;

/** The AWS SDK against S3Proxy: signed chunks, and a new object key in each run. */
class AwsS3Test extends RecordAndReplay {
  private static final String KEY_ID = "local-identity-7";
  private static final String SECRET = "local-credential-7";
  private static final String BUCKET = "reports";

  @Test
  void uploadsAndDownloadsReplay() throws Exception {
    record(s3Proxy(), Addresses.PRESERVE_HOST, AwsS3Test::work);

    assertNotOnDisk(List.of(KEY_ID, SECRET, "chunk-signature", "hunter2hunter2"));
    replay(AwsS3Test::work);
    assertThat(missesOf(AwsS3Test::otherWork)).hasSize(3);
  }

  private static void work(String url) {
    String key = "runs/" + UUID.randomUUID() + ".txt";
    try (S3Client s3 = client(url)) {
      s3.createBucket(to -> to.bucket(BUCKET));
      put(s3, key, RequestBody.fromString("grüne Zahlen"));
      put(s3, "empty", RequestBody.empty());
      put(s3, "settings.json", RequestBody.fromString("{\"password\":\"hunter2hunter2\"}"));
      put(s3, "big.bin", RequestBody.fromBytes(noise(1)));
      copy(s3, "big.bin");

      assertThat(s3.getObjectAsBytes(from -> from.bucket(BUCKET).key(key)).asUtf8String())
          .isEqualTo("grüne Zahlen");
      assertThat(s3.getObjectAsBytes(from -> from.bucket(BUCKET).key("copy")).asByteArray())
          .isEqualTo(noise(1));
      assertThat(s3.listObjectsV2(in -> in.bucket(BUCKET).prefix("runs/")).contents())
          .extracting(S3Object::key)
          .containsExactly(key);
      s3.deleteObject(at -> at.bucket(BUCKET).key(key));
      assertNotFound(() -> s3.getObjectAsBytes(from -> from.bucket(BUCKET).key(key)));
    }
  }

  private static void otherWork(String url) {
    try (S3Client s3 = client(url)) {
      assertNotFound(() -> put(s3, "big.bin", RequestBody.fromBytes(noise(2))));
      assertNotFound(() -> put(s3, "empty", RequestBody.fromString("full")));
      assertNotFound(() -> copy(s3, "empty"));
    }
  }

  private static void put(S3Client s3, String key, RequestBody content) {
    s3.putObject(to -> to.bucket(BUCKET).key(key), content);
  }

  private static void copy(S3Client s3, String key) {
    s3.copyObject(
        copy ->
            copy.sourceBucket(BUCKET)
                .sourceKey(key)
                .destinationBucket(BUCKET)
                .destinationKey("copy"));
  }

  private static void assertNotFound(Runnable call) {
    assertThatThrownBy(call::run)
        .isInstanceOfSatisfying(S3Exception.class, e -> assertThat(e.statusCode()).isEqualTo(404));
  }

  /** Too big for a stub to hold. */
  private static byte[] noise(int seed) {
    byte[] bytes = new byte[1_200_000];
    new Random(seed).nextBytes(bytes);
    return bytes;
  }

  /** Everything is given, so that the SDK asks no instance metadata service. */
  private static S3Client client(String url) {
    return S3Client.builder()
        .endpointOverride(URI.create(url))
        .region(Region.US_EAST_1)
        .defaultsMode(DefaultsMode.STANDARD)
        .credentialsProvider(
            StaticCredentialsProvider.create(AwsBasicCredentials.create(KEY_ID, SECRET)))
        .forcePathStyle(true)
        // S3Proxy refuses signed chunks that end in a checksum.
        .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
        .build();
  }

  private static Service s3Proxy() throws Exception {
    BlobStoreContext store =
        ContextBuilder.newBuilder("transient")
            .credentials("none", "none")
            .build(BlobStoreContext.class);
    S3Proxy s3 =
        S3Proxy.builder()
            .blobStore(store.getBlobStore())
            .endpoint(URI.create("http://127.0.0.1:0"))
            .awsAuthentication(AuthenticationType.AWS_V4, KEY_ID, SECRET)
            .ignoreUnknownHeaders(true)
            .build();
    s3.start();
    return new Service(
        "http://127.0.0.1:" + s3.getPort(),
        () -> {
          s3.stop();
          store.close();
        });
  }
}
