package dev.understudy.contracts.internal.wsdl;

import dev.understudy.contracts.internal.model.Operation;
import dev.understudy.contracts.internal.model.Preference;
import dev.understudy.contracts.internal.model.Violation;
import dev.understudy.contracts.internal.wsdl.EnvelopeBuilder.FaultCode;
import dev.understudy.contracts.internal.xsd.Dom;
import dev.understudy.contracts.internal.xsd.SchemaSet;
import dev.understudy.contracts.internal.xsd.XmlSampler;
import dev.understudy.contracts.internal.xsd.XsdValidator;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.w3c.dom.Element;

/**
 * One operation of one port.
 *
 * @param action the SOAP action, which may be empty
 * @param output null if the operation is one-way
 */
record SoapOperation(
    String name,
    String path,
    SoapVersion version,
    String action,
    MessageShape input,
    @Nullable MessageShape output,
    List<MessageShape> faults,
    SchemaSet schemas,
    Supplier<XsdValidator> validator)
    implements Operation {
  private static final Logger LOG = LoggerFactory.getLogger(SoapOperation.class);

  boolean hasAction(String given) {
    return !given.isEmpty() && (given.equals(action) || given.equals(input.action()));
  }

  boolean takesTheCallsOf(SoapOperation other) {
    return path.equals(other.path)
        && version == other.version
        && action.equals(other.action)
        && input.equals(other.input);
  }

  boolean hasRoot(ReceivedEnvelope request) {
    return request.body() != null
        && Objects.equals(input.root(), request.payload().map(Dom::name).orElse(null));
  }

  @Override
  public List<Violation> checkRequest(Request request) {
    ReceivedEnvelope envelope = ReceivedEnvelope.of(request);
    List<Violation> found = new ArrayList<>(check(envelope, input));
    if (!action.isEmpty() && !envelope.action().isEmpty() && !hasAction(envelope.action())) {
      found.add(
          new Violation(
              "action", "soapAction", "must be " + action + ", not " + envelope.action()));
    }
    return found;
  }

  @Override
  public List<Violation> checkResponse(Request request, Response response) {
    ReceivedEnvelope envelope = ReceivedEnvelope.of(response);
    Optional<Element> fault =
        envelope.payload().filter(payload -> Dom.name(payload).equals(version.name("Fault")));
    if (fault.isPresent()) {
      return response.isSuccess()
          ? List.of(
              new Violation("status", "fault", "must not be " + response.status() + " for a fault"))
          : framed(envelope, null, checkDetail(fault.get()));
    } else if (!response.isSuccess()) {
      // What HTTP refuses before SOAP is reached, as with a 401 or 503, is outside of WSDL.
      return response.status() == 500
          ? List.of(new Violation("body", "fault", "must be a SOAP fault if the status is 500"))
          : List.of();
    } else if (output == null) {
      return envelope.payload().isEmpty()
          ? List.of()
          : List.of(
              new Violation("body", "output", "must be empty, since the operation is one-way"));
    }
    return check(envelope, output);
  }

  /** Any operation may give faults that it does not declare; the declared ones must be valid. */
  private List<Violation> checkDetail(Element fault) {
    Element detail =
        ReceivedEnvelope.child(fault, EnvelopeBuilder.detailName(version)).orElse(null);
    for (MessageShape declared : faults) {
      if (detail != null && declared.root() != null) {
        // Other entries may stand beside it, such as a stack trace.
        Optional<Element> entry = ReceivedEnvelope.child(detail, declared.root());
        if (entry.isPresent()) {
          return validator.get().validate(detail, List.of(entry.get()), declared.content());
        }
      }
    }
    return List.of();
  }

  private List<Violation> check(ReceivedEnvelope envelope, MessageShape shape) {
    return envelope.body() != null && envelope.version() != version
        ? List.of(new Violation("body /Envelope", "binding", "must be SOAP " + version.number))
        : framed(envelope, shape.wrapper(), checkParts(envelope, shape));
  }

  private List<Violation> framed(
      ReceivedEnvelope envelope, @Nullable QName wrapper, List<Violation> inside) {
    return Stream.concat(SoapFraming.check(envelope, version, wrapper).stream(), inside.stream())
        .toList();
  }

  private List<Violation> checkParts(ReceivedEnvelope envelope, MessageShape shape) {
    Element holder = envelope.body();
    if (holder == null) {
      return List.of(new Violation("body", "envelope", envelope.problem()));
    } else if (shape.wrapper() != null) {
      holder = ReceivedEnvelope.child(holder, shape.wrapper()).orElse(null);
      if (holder == null) {
        return List.of(new Violation("body /Envelope/Body", "rpc", "must hold " + shape.wrapper()));
      }
    }
    List<Violation> found = new ArrayList<>(validator.get().validate(holder, shape.content()));
    for (Element header : envelope.headers()) {
      QName declared = shape.headers().get(Dom.name(header));
      if (declared != null) {
        found.addAll(checkHeader(header, declared));
      }
    }
    return found;
  }

  /** Validates a header alone, without SOAP's own attributes, such as {@code mustUnderstand}. */
  private List<Violation> checkHeader(Element header, QName declared) {
    Element copy = (Element) header.cloneNode(true);
    for (String attribute : List.of("mustUnderstand", "actor", "role", "relay")) {
      copy.removeAttributeNS(version.envelopeNamespace, attribute);
    }
    return validator.get().validate((Element) header.getParentNode(), List.of(copy), declared);
  }

  @Override
  public Response refuse(Request request, List<Violation> violations) {
    String reasons = violations.stream().map(Violation::toString).collect(Collectors.joining("\n"));
    String reason = "The request breaks the contract of " + name + ":\n" + reasons;
    ReceivedEnvelope envelope = ReceivedEnvelope.of(request);
    return envelope.body() != null && envelope.version() != version
        ? EnvelopeBuilder.refusal(envelope, FaultCode.VERSION_MISMATCH, reason)
        : EnvelopeBuilder.refusal(envelope, reason);
  }

  @Override
  public Response answer(Request request, Preference preference) {
    ReceivedEnvelope envelope = ReceivedEnvelope.of(request);
    String success = output == null ? "202" : "200";
    String code =
        Objects.requireNonNullElse(
            preference.code(), preference.example() == null ? success : "500");
    Optional<MessageShape> fault =
        faults.stream()
            .filter(
                each -> preference.example() == null || each.name().equals(preference.example()))
            .findFirst();
    if (code.equals("500") && fault.isPresent()) {
      return firstValid(request, envelope, fault.get(), true);
    } else if (code.equals("500") && preference.example() == null) {
      EnvelopeBuilder answer = new EnvelopeBuilder(version);
      answer.fault(FaultCode.RECEIVER, name + " failed");
      return answer.relateTo(envelope, "").build();
    } else if ((code.equals(success) || code.equals("200")) && preference.example() == null) {
      return output == null ? Response.of(202) : firstValid(request, envelope, output, false);
    }
    return EnvelopeBuilder.refusal(
        envelope,
        name
            + " has no such answer. Prefer one of: code="
            + success
            + ", code=500"
            + faults.stream()
                .map(each -> ", example=" + each.name())
                .collect(Collectors.joining()));
  }

  /** Tries a sample with the request's values, then one without, then the smallest. */
  private Response firstValid(
      Request request, ReceivedEnvelope envelope, MessageShape shape, boolean isFault) {
    List<Violation> violations = List.of();
    for (XmlSampler sampler :
        List.of(
            new XmlSampler(schemas, envelope.fields(), true, !isFault),
            new XmlSampler(schemas, Map.of(), true, !isFault),
            new XmlSampler(schemas, Map.of(), false, !isFault))) {
      Response answer = sample(sampler, shape, isFault).relateTo(envelope, shape.action()).build();
      violations = checkResponse(request, answer);
      if (violations.isEmpty()) {
        return answer;
      }
    }
    LOG.warn(
        "No valid answer to {} could be generated, so write a stub for it: {}", name, violations);
    return sample(new XmlSampler(schemas, Map.of(), true, !isFault), shape, isFault)
        .relateTo(envelope, shape.action())
        .build();
  }

  private EnvelopeBuilder sample(XmlSampler sampler, MessageShape shape, boolean isFault) {
    EnvelopeBuilder answer = new EnvelopeBuilder(version);
    shape.headers().values().forEach(header -> sampler.fill(answer.header(), header));
    Element holder = answer.body();
    if (isFault) {
      holder =
          Dom.append(
              answer.fault(FaultCode.RECEIVER, shape.name()), EnvelopeBuilder.detailName(version));
    } else if (shape.wrapper() != null) {
      holder = Dom.append(holder, shape.wrapper());
    }
    sampler.fill(holder, shape.content());
    return answer;
  }
}
