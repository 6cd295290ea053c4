package dev.understudy.stubs.internal.engine;

import dev.understudy.http.Response;
import dev.understudy.stubs.internal.files.BodyFile;
import dev.understudy.stubs.internal.files.BodyFiles;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.model.Reply;
import dev.understudy.stubs.internal.spi.ContractBinding.StubView;
import org.jspecify.annotations.Nullable;

/** Shows a stub to a contract, with as much of its answer as is known before a call. */
final class StubViews {
  private StubViews() {}

  static StubView of(Mapping stub, BodyFiles files) {
    Response whole = null;
    Response status = null;
    if (stub.reply() instanceof Reply.Fixed fixed) {
      whole = fixed.response();
    } else if (stub.reply() instanceof Reply.Templated templated) {
      status = templated.head().status();
    } else if (stub.reply() instanceof Reply.FromFile fromFile) {
      status = fromFile.head().status();
      whole = read(stub, fromFile, files);
    }
    String file = stub.place().file();
    String label =
        stub.label() + (file == null || file.equals(stub.label()) ? "" : " (" + file + ")");
    return new StubView(label, stub.toJson(), whole == null ? status : whole, whole == null);
  }

  /** Null if the answer is a template, or its file is missing or may not be read. */
  private static @Nullable Response read(Mapping stub, Reply.FromFile reply, BodyFiles files) {
    String name = DefinitionNode.of(stub.part("response")).get("bodyFileName").text("");
    try {
      BodyFile file = files.read(name, false);
      return file == null || (reply.isTemplate() && file.body().text().contains("{{"))
          ? null
          : reply
              .head()
              .render(
                  () -> {
                    throw new IllegalStateException("A header depends on the request");
                  },
                  file.body());
    } catch (RuntimeException unknown) {
      return null;
    }
  }
}
