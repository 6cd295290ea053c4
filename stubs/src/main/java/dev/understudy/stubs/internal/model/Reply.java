package dev.understudy.stubs.internal.model;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Response;
import dev.understudy.stubs.internal.template.TemplateModel;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** What a stub answers with: one type for each kind of answer. */
public sealed interface Reply {
  /** Whether answering needs the request's body in memory. A body file may need it too. */
  boolean needsBody();

  /** Whether a template of this answer may read the request's body. */
  default boolean mayRenderBody() {
    return needsBody();
  }

  /** The same response for every call. */
  record Fixed(Response response) implements Reply {
    @Override
    public boolean needsBody() {
      return false;
    }
  }

  /** A response whose body is in the definition, with a template in its headers or body. */
  record Templated(Head head, Function<Supplier<TemplateModel>, Body> body, boolean needsBody)
      implements Reply {}

  /** A response whose body is a file under {@code __files}. */
  record FromFile(Head head, TemplatedText name, boolean isTemplate) implements Reply {
    @Override
    public boolean needsBody() {
      return head.headers().needsBody() || name.needsBody();
    }

    @Override
    public boolean mayRenderBody() {
      return isTemplate || needsBody();
    }
  }

  /** A stream of the server-sent events that the definition lists. */
  record Events(Head head, List<ScriptedEvent> events, boolean keepOpen) implements Reply {
    @Override
    public boolean needsBody() {
      return head.headers().needsBody() || events.stream().anyMatch(ScriptedEvent::needsBody);
    }
  }

  /** The response of another service. */
  record Proxied(
      TemplatedText baseUrl,
      String prefixToRemove,
      TemplatedHeaders addedToRequest,
      List<String> removedFromRequest,
      TemplatedHeaders addedToResponse)
      implements Reply {
    @Override
    public boolean needsBody() {
      return baseUrl.needsBody() || addedToRequest.needsBody() || addedToResponse.needsBody();
    }
  }

  /** The response of the user's code. */
  record FromCode(Handler handler) implements Reply {
    @Override
    public boolean needsBody() {
      return true;
    }

    @Override
    public boolean mayRenderBody() {
      return false;
    }
  }

  /** The status line, fault and headers of a defined response. */
  record Head(Response status, TemplatedHeaders headers) {
    public Response render(Supplier<TemplateModel> model, Body body) {
      return assemble(headers.render(model), body);
    }

    /** Corrects a wrong Content-Length, unless the body is empty: it may then answer a HEAD. */
    Response assemble(Headers fields, Body body) {
      boolean statesLength = body.length() > 0 && fields.contains("Content-Length");
      return status
          .withBody(body)
          .withHeaders(
              statesLength ? fields.with("Content-Length", Long.toString(body.length())) : fields);
    }
  }
}
