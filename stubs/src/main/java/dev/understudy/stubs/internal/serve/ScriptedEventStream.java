package dev.understudy.stubs.internal.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.http.internal.stream.SerialSubscription;
import dev.understudy.stubs.internal.model.Reply;
import dev.understudy.stubs.internal.template.TemplateModel;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Flow;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Sends the events that a stub lists, each after its delay. Waiting holds no thread. */
final class ScriptedEventStream extends SerialSubscription<ByteBuffer> {
  private record Rendered(Duration delay, String text) {}

  private final List<Rendered> events;
  private final boolean keepOpen;
  private final Scheduler scheduler;
  private int sent;
  private int timersStarted;
  private volatile boolean waiting;
  private Runnable stopTimer = () -> {};

  private ScriptedEventStream(
      Flow.Subscriber<? super ByteBuffer> reader,
      List<Rendered> events,
      boolean keepOpen,
      Scheduler scheduler) {
    super(reader);
    this.events = events;
    this.keepOpen = keepOpen;
    this.scheduler = scheduler;
  }

  /** Renders all events now, so that a faulty template is an error and not a broken stream. */
  static Response answer(Reply.Events reply, Supplier<TemplateModel> model, Scheduler scheduler) {
    List<Rendered> events =
        reply.events().stream()
            .map(event -> new Rendered(event.delay(), event.render(model)))
            .toList();
    Response response =
        reply
            .head()
            .render(
                model,
                Body.stream(
                    reader ->
                        new ScriptedEventStream(reader, events, reply.keepOpen(), scheduler)
                            .open()))
            .withoutHeader("Content-Length");
    return response.headers().contains("Content-Type")
        ? response
        : response.withHeader("Content-Type", "text/event-stream");
  }

  @Override
  protected @Nullable ByteBuffer poll() {
    while (sent < events.size()) {
      Rendered event = events.get(sent);
      if (timersStarted <= sent && !event.delay().isZero()) {
        timersStarted = sent + 1;
        waiting = true;
        stopTimer =
            scheduler.schedule(
                event.delay(),
                () -> {
                  waiting = false;
                  signal();
                });
      }
      if (waiting) {
        return null;
      }
      sent++;
      if (!event.text().isEmpty()) {
        return ByteBuffer.wrap(event.text().getBytes(UTF_8));
      }
    }
    return null;
  }

  @Override
  protected boolean isExhausted() {
    return sent == events.size() && !keepOpen;
  }

  @Override
  protected void release(@Nullable Throwable failure) {
    stopTimer.run();
  }
}
