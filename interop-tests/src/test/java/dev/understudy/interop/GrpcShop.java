package dev.understudy.interop;

import static dev.understudy.interop.GrpcCall.note;

import io.grpc.Metadata;
import io.grpc.MethodDescriptor.MethodType;
import io.grpc.ServerCall;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A grpc-java service with a method of each kind. The two-way one answers each message, and the
 * others answer at the request's end. A few messages make it do something else.
 */
final class GrpcShop {
  /** Has a permit for each call that is left without an answer. */
  final Semaphore ignored = new Semaphore(0);

  private final AtomicInteger count = new AtomicInteger();

  ServerServiceDefinition definition() {
    ServerServiceDefinition.Builder methods = ServerServiceDefinition.builder("shop");
    for (MethodType type : MethodType.values()) {
      methods.addMethod(GrpcCall.method(type), Conversation::new);
    }
    return methods.build();
  }

  private final class Conversation extends ServerCall.Listener<String> {
    private final ServerCall<String, String> call;
    private final MethodType type;
    private final List<String> asked = new ArrayList<>();
    private boolean headSent;
    private boolean done;

    Conversation(ServerCall<String, String> call, Metadata headers) {
      this.call = call;
      this.type = call.getMethodDescriptor().getType();
      if ("greet".equals(headers.get(GrpcCall.NOTE))) {
        send("welcome");
      }
      call.request(Integer.MAX_VALUE);
    }

    @Override
    public void onMessage(String message) {
      asked.add(message);
      if (type == MethodType.BIDI_STREAMING) {
        answer(message);
      }
    }

    @Override
    public void onHalfClose() {
      if (type == MethodType.SERVER_STREAMING) {
        List.of(asked.get(0).split(" ", -1)).forEach(this::answer);
      } else if (type != MethodType.BIDI_STREAMING) {
        answer(String.join("+", asked));
      }
      close(Status.OK);
    }

    private void answer(String message) {
      switch (message) {
        case "fail" -> close(Status.NOT_FOUND.withDescription("d\u00e9j\u00e0 sold: 100%"));
        case "count" -> send("number " + count.incrementAndGet());
        case "ignore" -> {
          done = true;
          ignored.release();
        }
        default -> send("re " + message);
      }
    }

    private void send(String message) {
      if (!headSent) {
        headSent = true;
        call.setCompression("gzip");
        call.sendHeaders(note("head"));
      }
      call.setMessageCompression(message.contains("packed"));
      call.sendMessage(message);
    }

    private void close(Status status) {
      if (!done) {
        done = true;
        call.close(status, note("trailer"));
      }
    }
  }
}
