package dev.understudy.contracts.internal.openapi;

import dev.understudy.contracts.internal.model.ContractDocument;
import dev.understudy.contracts.internal.schema.DocumentFiles;
import dev.understudy.contracts.internal.schema.SchemaReader;
import dev.understudy.contracts.internal.schema.SchemaValidator;
import dev.understudy.contracts.internal.schema.Trees;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.protocol.HttpSyntax;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads the operations of an OpenAPI 3 or Swagger 2 document. A flaw in one is a warning. */
public final class OpenApiReader {
  private static final Set<String> METHODS =
      Set.of("get", "put", "post", "delete", "options", "head", "patch", "trace", "query");

  /** OpenAPI 3 describes these elsewhere, and ignores parameters of these names. */
  private static final Set<String> RESERVED_HEADERS =
      Set.of("accept", "content-type", "authorization");

  private static final int MOST_BASES = 32;

  private final DocumentFiles files;
  private final Map<String, Object> root;
  private final boolean swagger;
  private final SchemaReader schemas;
  private final MessageSpecReader messages;

  private OpenApiReader(DocumentFiles files, Limits limits) {
    this.files = files;
    root = files.root();
    swagger = !root.containsKey("openapi");
    schemas = new SchemaReader(files, limits);
    messages = new MessageSpecReader(files, schemas, swagger);
  }

  /**
   * Reads a document and the local files that it refers to.
   *
   * @throws IllegalArgumentException if it is no such document, or has no operation
   */
  public static ContractDocument read(Path file, byte[] bytes, Limits limits) {
    CompletableFuture<Void> warm =
        CompletableFuture.runAsync(SchemaValidator::warmUp, Threads.workers());
    DocumentFiles files = new DocumentFiles(file, bytes, limits);
    String version = Trees.text(files.root().getOrDefault("openapi", files.root().get("swagger")));
    if (version.isEmpty()) {
      throw new IllegalArgumentException(
          file
              + ": this is no contract: it is not WSDL, and has no 'openapi' or 'swagger' version");
    } else if (!version.strip().matches("[23](\\..*)?")) {
      throw new IllegalArgumentException(
          file + ": OpenAPI 3 and Swagger 2 can be read, but not " + HttpSyntax.printable(version));
    }
    OpenApiReader reader = new OpenApiReader(files, limits);
    List<OperationSpec> operations = reader.operations();
    SchemaValidator validator = reader.schemas.finish();
    if (operations.isEmpty()) {
      throw new IllegalArgumentException(
          files.warnings().stream()
              .findFirst()
              .map(warning -> warning + "; that leaves no operation")
              .orElse(file + ": this document has no operation under 'paths'"));
    }
    warm.join();
    return new OpenApiDocument(
        operations.stream().map(spec -> new OpenApiOperation(spec, validator, limits)).toList(),
        files.warnings());
  }

  private List<OperationSpec> operations() {
    List<OperationSpec> operations = new ArrayList<>();
    Map<String, Object> paths = files.resolve(root.get("paths"));
    paths.forEach(
        (path, value) -> {
          if (path.startsWith("/") && value instanceof Map) {
            operations.addAll(operations(path, Trees.map(value)));
          } else if (!path.startsWith("x-")) {
            files.warn(
                paths, path, path + " is left out: a path starts with / and holds an object");
          }
        });
    return operations;
  }

  /** A path may have members beside its {@code $ref}, which add to those that it refers to. */
  private List<OperationSpec> operations(String path, Map<String, Object> written) {
    Map<String, Map<String, Object>> holders = new LinkedHashMap<>();
    for (Map<String, Object> holder : List.of(files.resolve(written), written)) {
      holder.keySet().forEach(member -> holders.put(member, holder));
    }
    List<OperationSpec> operations = new ArrayList<>();
    holders.forEach(
        (method, holder) -> {
          if (METHODS.contains(method) && holder.get(method) instanceof Map) {
            operations.add(
                operation(path, method, member -> holders.getOrDefault(member, written)));
          } else if (METHODS.contains(method.toLowerCase(Locale.ROOT))) {
            files.warn(
                holder,
                method,
                "'"
                    + method
                    + "' of "
                    + path
                    + " is left out: an operation is an object under a lower-case method");
          }
        });
    return operations;
  }

  /** {@code holders} gives the object in which each member of the path is written. */
  private OperationSpec operation(
      String template, String method, Function<String, Map<String, Object>> holders) {
    Map<String, Object> item = holders.apply(method);
    Map<String, Object> operation = files.resolve(item.get(method));
    Object servers =
        operation.getOrDefault(
            "servers", holders.apply("servers").getOrDefault("servers", root.get("servers")));
    OperationPath path = new OperationPath(template, bases(servers));
    List<Map<String, Object>> declared = parameters(holders.apply("parameters"), operation);
    List<ParameterSpec> parameters = new ArrayList<>();
    for (Map<String, Object> parameter : declared) {
      String name = Trees.text(parameter.get("name"));
      String in = Trees.text(parameter.get("in"));
      if (in.equals("path") && !path.variables().contains(name)) {
        files.warn(parameter, "name", "the parameter " + name + " is not in the path " + template);
      } else if (Set.of("path", "query", "cookie").contains(in)
          || (in.equals("header")
              && (swagger || !RESERVED_HEADERS.contains(name.toLowerCase(Locale.ROOT))))) {
        parameters.add(messages.parameter(name, in, parameter));
      }
    }
    Map<String, ResponseSpec> responses = messages.responses(operation);
    if (responses.isEmpty()) {
      files.warn(item, method, "this operation documents no response, so it answers an empty 200");
    }
    MessageSpecReader.RequestBody body = messages.requestBody(operation, declared);
    return new OperationSpec(
        method.toUpperCase(Locale.ROOT),
        path,
        parameters,
        body.contents(),
        body.required(),
        security(operation.getOrDefault("security", root.get("security"))),
        responses);
  }

  /** Those of the path, and those of the operation, which override them. */
  private List<Map<String, Object>> parameters(
      Map<String, Object> item, Map<String, Object> operation) {
    Set<String> places =
        swagger
            ? Set.of("path", "query", "header", "body", "formData")
            : Set.of("path", "query", "header", "cookie");
    Map<String, Map<String, Object>> parameters = new LinkedHashMap<>();
    for (Map<String, Object> owner : List.of(item, operation)) {
      Object list = owner.get("parameters");
      if (list != null && !(list instanceof List)) {
        files.warn(owner, "parameters", "'parameters' is no list, and is ignored");
      }
      for (Object value : Trees.list(list)) {
        Map<String, Object> parameter = files.resolve(value);
        String name = Trees.text(parameter.get("name"));
        String in = Trees.text(parameter.get("in"));
        if (!name.isEmpty() && places.contains(in)) {
          parameters.put(
              in + " " + (in.equals("header") ? name.toLowerCase(Locale.ROOT) : name), parameter);
        } else if (!parameter.isEmpty()) {
          files.warn(
              parameter, "in", "this parameter is ignored: it needs a 'name' and a known 'in'");
        }
      }
    }
    return List.copyOf(parameters.values());
  }

  private List<String> bases(@Nullable Object servers) {
    List<String> urls = new ArrayList<>(Trees.texts(root.get("basePath")));
    for (Object server : Trees.list(servers)) {
      urls.addAll(expand(Trees.map(server)));
    }
    return urls.stream()
        .map(url -> url.replaceFirst("^([^/]*//[^/]*|\\{[^}]*}|\\.)", "").replaceAll("^/+|/+$", ""))
        .filter(path -> !path.isEmpty())
        .map(path -> "/" + path)
        .distinct()
        .toList();
  }

  /** A server's URL with each listed value of its variables. */
  private static List<String> expand(Map<String, Object> server) {
    List<String> urls = List.of(Trees.text(server.get("url")));
    for (Map.Entry<String, Object> variable : Trees.map(server.get("variables")).entrySet()) {
      Map<String, Object> definition = Trees.map(variable.getValue());
      List<String> values = new ArrayList<>(List.of(Trees.text(definition.get("default"))));
      values.addAll(Trees.texts(definition.get("enum")));
      String name = "{" + variable.getKey() + "}";
      urls =
          urls.stream()
              .flatMap(url -> values.stream().map(value -> url.replace(name, value)))
              .distinct()
              .limit(MOST_BASES)
              .toList();
    }
    return urls;
  }

  private List<List<CredentialSpec>> security(@Nullable Object requirements) {
    Map<String, Object> schemes =
        files.resolve(
            swagger
                ? root.get("securityDefinitions")
                : files.resolve(root.get("components")).get("securitySchemes"));
    List<List<CredentialSpec>> ways = new ArrayList<>();
    for (Object requirement : Trees.list(requirements)) {
      List<CredentialSpec> credentials = new ArrayList<>();
      for (String name : Trees.map(requirement).keySet()) {
        Map<String, Object> scheme = files.resolve(schemes.get(name));
        switch (Trees.text(scheme.get("type"))) {
          case "apiKey" ->
              credentials.add(
                  new CredentialSpec(
                      Trees.text(scheme.get("in")), Trees.text(scheme.get("name")), ""));
          case "http" ->
              credentials.add(CredentialSpec.authorization(Trees.text(scheme.get("scheme"))));
          case "basic" -> credentials.add(CredentialSpec.authorization("Basic"));
          case "oauth2", "openIdConnect" -> credentials.add(CredentialSpec.authorization("Bearer"));
          case "mutualTLS" -> {}
          default -> files.warn(requirement, name, "there is no usable security scheme " + name);
        }
      }
      ways.add(credentials);
    }
    return ways;
  }
}
