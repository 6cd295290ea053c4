package dev.understudy.interop;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.MethodDescriptor.MethodType;
import io.grpc.Status;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** A call of grpc-java's client whose messages are text. It keeps what comes back, in order. */
final class GrpcCall {
  static final Metadata.Key<String> NOTE =
      Metadata.Key.of("note", Metadata.ASCII_STRING_MARSHALLER);

  private static final MethodDescriptor.Marshaller<String> TEXT =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(String text) {
          return new ByteArrayInputStream(text.getBytes(UTF_8));
        }

        @Override
        public String parse(InputStream bytes) {
          try {
            return new String(bytes.readAllBytes(), UTF_8);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        }
      };

  private final BlockingQueue<String> events = new LinkedBlockingQueue<>();
  private final ClientCall<String, String> call;

  GrpcCall(Channel channel, MethodType type, CallOptions options, Metadata metadata) {
    call = channel.newCall(method(type), options);
    call.start(
        new ClientCall.Listener<>() {
          @Override
          public void onHeaders(Metadata headers) {
            if (headers.containsKey(NOTE)) {
              events.add(headers.get(NOTE));
            }
          }

          @Override
          public void onMessage(String message) {
            events.add(message);
          }

          @Override
          public void onClose(Status status, Metadata trailers) {
            events.add(
                (trailers.keys().contains("content-length") ? "with a length: " : "")
                    + status.getCode()
                    + (status.getDescription() == null ? "" : ": " + status.getDescription())
                    + (trailers.containsKey(NOTE) ? " + " + trailers.get(NOTE) : ""));
          }
        },
        metadata);
    call.request(Integer.MAX_VALUE);
  }

  static MethodDescriptor<String, String> method(MethodType type) {
    return MethodDescriptor.newBuilder(TEXT, TEXT)
        .setType(type)
        .setFullMethodName("shop/" + type)
        .build();
  }

  static Metadata note(String text) {
    Metadata metadata = new Metadata();
    metadata.put(NOTE, text);
    return metadata;
  }

  GrpcCall send(String... messages) {
    for (String message : messages) {
      call.sendMessage(message);
    }
    return this;
  }

  GrpcCall end() {
    call.halfClose();
    return this;
  }

  GrpcCall cancel() {
    call.cancel("enough", null);
    return this;
  }

  /** The note among the headers, a message, or the status with the note among the trailers. */
  String next() throws InterruptedException {
    return String.valueOf(events.poll(20, TimeUnit.SECONDS));
  }

  GrpcCall expect(String... expected) throws InterruptedException {
    for (String event : expected) {
      assertThat(next()).isEqualTo(event);
    }
    return this;
  }
}
