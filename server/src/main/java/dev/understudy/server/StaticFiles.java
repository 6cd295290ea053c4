package dev.understudy.server;

import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.transport.server.ErrorResponses;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * Answers with files and class path resources: with their media type, {@code ETag} and {@code
 * Last-Modified}, and with conditional requests and byte ranges as RFC 9110 has them. What does not
 * exist gets 404.
 */
public final class StaticFiles {
  private static final String INDEX = "index.html";

  private interface Finder {
    Optional<StaticResource> find(List<String> names) throws IOException;
  }

  private StaticFiles() {}

  /**
   * Serves what is in a folder, for {@link Router.Builder#mount}. A folder gives its {@code
   * index.html}, never a listing. Nothing outside the root is served, by any spelling or symbolic
   * link, nor is a name that starts with a dot, other than {@code .well-known}.
   *
   * @throws IllegalArgumentException if there is no such folder
   */
  public static Handler directory(Path root) {
    if (!Files.isDirectory(root)) {
      throw new IllegalArgumentException("There is no folder to serve at " + root.toAbsolutePath());
    }
    return tree(names -> StaticResource.below(root, names));
  }

  /**
   * Like {@link #directory}, for a folder of the context class loader.
   *
   * @throws IllegalArgumentException if the folder is the class path's root, which holds code and
   *     configuration
   */
  public static Handler resources(String folder) {
    String root = folder.replaceAll("^/+|/+$", "");
    if (!Arrays.stream(root.split("/", -1)).allMatch(StaticFiles::isServable)) {
      throw new IllegalArgumentException(
          "Name a folder of the class path to serve, such as \"public\", not \"" + folder + "\"");
    }
    ClassLoader loader = loader();
    return tree(names -> StaticResource.resource(loader, root, names));
  }

  /**
   * Answers from an action with one file. The path is trusted: for one that the caller chooses, use
   * {@link #directory}.
   */
  public static Response file(Request request, Path file) throws IOException {
    Threads.checkMayBlock("StaticFiles.file");
    return answer(request, StaticResource.file(file, String.valueOf(file.getFileName())));
  }

  /**
   * Answers from an action with one resource. The name is trusted: for one that the caller chooses,
   * use {@link #resources}.
   */
  public static Response resource(Request request, String name) throws IOException {
    Threads.checkMayBlock("StaticFiles.resource");
    return answer(
        request, StaticResource.at(loader().getResource(name.replaceFirst("^/", "")), name));
  }

  private static ClassLoader loader() {
    return Objects.requireNonNullElseGet(
        Thread.currentThread().getContextClassLoader(), ClassLoader::getSystemClassLoader);
  }

  private static Response answer(Request request, Optional<StaticResource> resource) {
    return DateHeader.addIfAbsent(
        resource
            .map(found -> ConditionalRequests.answer(request, found))
            .orElseGet(() -> ErrorResponses.text(404)));
  }

  private static Handler tree(Finder finder) {
    Action action =
        request -> {
          List<String> names = PathPattern.split(request.url().path());
          boolean endsInSlash = names.get(names.size() - 1).isEmpty();
          if (endsInSlash) {
            names.set(names.size() - 1, INDEX);
          }
          if (!names.stream().allMatch(StaticFiles::isServable)) {
            return ErrorResponses.text(404);
          }
          Optional<StaticResource> resource = finder.find(names);
          boolean isFolder = endsInSlash;
          if (resource.isEmpty() && !endsInSlash) {
            names.add(INDEX);
            resource = finder.find(names);
            isFolder = true;
          }
          Url asked = Router.originalUrl(request);
          if (resource.isEmpty()) {
            return ErrorResponses.text(404);
          } else if (!request.method().equals("GET") && !request.method().equals("HEAD")) {
            return ErrorResponses.text(405).withHeader("Allow", "GET, HEAD");
          } else if (isFolder && !asked.path().endsWith("/") && !asked.path().isEmpty()) {
            // The page's relative links need the slash. A relative location cannot name another
            // host.
            String last = asked.path().substring(asked.path().lastIndexOf('/') + 1);
            return Response.redirect(
                302, "./" + last + "/" + asked.query().map(query -> "?" + query).orElse(""));
          }
          return answer(request, resource);
        };
    Action dated = request -> DateHeader.addIfAbsent(action.handle(request));
    return dated.toHandler();
  }

  private static boolean isServable(String name) {
    return !name.isEmpty()
        && (!name.startsWith(".") || name.equals(".well-known"))
        && name.chars().noneMatch(c -> c < ' ' || c == '/' || c == '\\');
  }
}
