package dev.understudy.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.protocol.HttpSyntax;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;

/**
 * What the command prints. A thread of its own writes the lines, so a slow or full terminal never
 * holds up a call: past a bound, lines are dropped and counted. Control characters are spelt out.
 */
final class Terminal implements AutoCloseable {
  private record QueuedLine(String text, boolean problem) {}

  private static final int MOST_LINES = 4096;
  private static final int LONGEST_LINE = 1000;
  private static final long BATCH_MILLIS = 10;

  private final PrintStream out;
  private final PrintStream err;
  private final BlockingQueue<QueuedLine> lines = new ArrayBlockingQueue<>(MOST_LINES);
  private final LongAdder dropped = new LongAdder();
  private final CountDownLatch closed = new CountDownLatch(1);
  private final Thread writer = Threads.daemons("understudy-terminal").newThread(this::write);

  Terminal(PrintStream out, PrintStream err) {
    this.out = out;
    this.err = err;
    writer.start();
  }

  static Terminal silent() {
    PrintStream nowhere = new PrintStream(OutputStream.nullOutputStream(), false, UTF_8);
    return new Terminal(nowhere, nowhere);
  }

  /** For commands that serve nothing, and so may wait for the terminal. */
  PrintStream out() {
    return out;
  }

  /** Prints a result, however long that takes. */
  void report(String text) {
    text.lines().forEach(line -> out.println(HttpSyntax.printable(line)));
  }

  void say(String text) {
    add(text, false);
  }

  /** Prints a call's line, which is not even made if there is no room for it. */
  void call(Supplier<String> line) {
    if (lines.remainingCapacity() > MOST_LINES / 8) {
      add(line.get(), false);
    } else {
      dropped.increment();
    }
  }

  void warn(String text) {
    text.lines().forEach(line -> add("understudy: " + line, true));
  }

  void warn(String text, Throwable cause) {
    StringWriter trace = new StringWriter();
    cause.printStackTrace(new PrintWriter(trace));
    warn(text);
    trace.toString().replace("\t", "  ").lines().limit(60).forEach(line -> add(line, true));
  }

  private void add(String text, boolean problem) {
    String shown =
        text.length() > LONGEST_LINE
            ? text.substring(0, LONGEST_LINE * 3 / 4)
                + " ... "
                + text.substring(text.length() - LONGEST_LINE / 4)
            : text;
    if (!lines.offer(new QueuedLine(shown, problem))) {
      dropped.increment();
    }
  }

  /** Writes in batches: waking for each line would cost the threads that serve. */
  private void write() {
    List<QueuedLine> batch = new ArrayList<>();
    try {
      while (closed.getCount() > 0) {
        batch.add(lines.take());
        flush(batch);
        if (closed.await(BATCH_MILLIS, TimeUnit.MILLISECONDS)) {
          break;
        }
      }
    } catch (InterruptedException closing) {
      // What is left is written below.
    }
    flush(batch);
  }

  private void flush(List<QueuedLine> batch) {
    lines.drainTo(batch);
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < batch.size(); i++) {
      QueuedLine line = batch.get(i);
      text.append(HttpSyntax.printable(line.text())).append(System.lineSeparator());
      if (i + 1 == batch.size() || batch.get(i + 1).problem() != line.problem()) {
        (line.problem() ? err : out).append(text).flush();
        text.setLength(0);
      }
    }
    batch.clear();
    long missed = dropped.sumThenReset();
    if (missed > 0) {
      out.println("(" + missed + " lines left out: the terminal is slower than the traffic)");
    }
  }

  /** Writes what is queued, but does not wait long for a terminal that takes nothing. */
  @Override
  public void close() {
    closed.countDown();
    writer.interrupt();
    try {
      writer.join(2000);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
