package dev.understudy.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.Arrays;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;

/**
 * Keeps 64 calls in flight on one client. For each number of seconds that it reads, it runs that
 * long and prints the count, the rate and the 99th percentile.
 */
final class ClientLoop {
  private static final byte[] EXPECTED = Lab.BODY.getBytes(UTF_8);
  private static final int BUCKET_NANOS = 50_000;

  private final Clients.Getter client;
  private final long deadline;
  private final AtomicLongArray latencies = new AtomicLongArray(20_000);
  private final CountDownLatch ended = new CountDownLatch(Lab.CONNECTIONS);

  private ClientLoop(Clients.Getter client, int seconds) {
    this.client = client;
    this.deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(seconds);
  }

  public static void main(String[] arguments) throws IOException, InterruptedException {
    Clients.Getter client = Clients.create(arguments[0], arguments[1]);
    BufferedReader commands = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = commands.readLine(); line != null; line = commands.readLine()) {
      System.out.println(new ClientLoop(client, Integer.parseInt(line)).run());
    }
    System.exit(0);
  }

  private String run() throws InterruptedException {
    long started = System.nanoTime();
    for (int i = 0; i < Lab.CONNECTIONS; i++) {
      call();
    }
    if (!ended.await(2, TimeUnit.MINUTES)) {
      fail("A call never ended");
    }
    double seconds = (System.nanoTime() - started) / 1e9;
    long count = IntStream.range(0, latencies.length()).mapToLong(latencies::get).sum();
    int bucket = 0;
    for (long seen = 0; seen < count * 0.99; bucket++) {
      seen += latencies.get(bucket);
    }
    return count + " " + count / seconds + " " + bucket * (BUCKET_NANOS / 1e6);
  }

  private void call() {
    long sent = System.nanoTime();
    client.get(
        (body, failure) -> {
          long now = System.nanoTime();
          if (!Arrays.equals(body, EXPECTED)) {
            fail("Wrong answer: " + failure);
          }
          latencies.incrementAndGet(
              (int) Math.min((now - sent) / BUCKET_NANOS, latencies.length() - 1L));
          if (now - deadline < 0) {
            call();
          } else {
            ended.countDown();
          }
        });
  }

  private static void fail(String why) {
    System.err.println(why);
    Runtime.getRuntime().halt(1);
  }
}
