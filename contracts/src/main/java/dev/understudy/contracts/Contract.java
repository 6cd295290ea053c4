package dev.understudy.contracts;

import dev.understudy.contracts.internal.check.ContractFilter;
import dev.understudy.contracts.internal.check.DocumentSet;
import dev.understudy.contracts.internal.check.ReadableMessage;
import dev.understudy.contracts.internal.load.ContractFiles;
import dev.understudy.contracts.internal.load.StubImport;
import dev.understudy.contracts.internal.model.ContractDocument;
import dev.understudy.contracts.internal.model.Operation;
import dev.understudy.http.Handler;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionStage;

/**
 * OpenAPI or WSDL documents. As a handler, it answers from their examples and schemas, and checks
 * nothing; {@link #enforce()} and {@link #observe()} give the checks. Immutable.
 */
public final class Contract implements Handler {
  private final DocumentSet documents;

  private Contract(DocumentSet documents) {
    this.documents = documents;
  }

  /** Reads documents with the default limits. See {@link #load(List, Limits)}. */
  public static Contract load(Path... files) {
    return load(List.of(files), Limits.defaults());
  }

  /**
   * Reads documents, and the local files that they refer to. Where two have an operation for a
   * request, the earlier is used.
   *
   * @throws IllegalArgumentException if a file is missing or is no contract
   * @throws UncheckedIOException if a file cannot be read
   */
  public static Contract load(List<Path> files, Limits limits) {
    if (files.isEmpty()) {
      throw new IllegalArgumentException("Name at least one OpenAPI or WSDL file");
    }
    List<ContractDocument> documents = new ArrayList<>();
    for (Path file : files) {
      if (!Files.exists(file) || Files.isDirectory(file)) {
        throw new IllegalArgumentException("There is no file " + file);
      }
      try {
        documents.add(ContractFiles.read(file, limits));
      } catch (IOException e) {
        throw new UncheckedIOException("Cannot read " + file + ": " + e.getMessage(), e);
      }
    }
    return new Contract(new DocumentSet(List.copyOf(documents), limits));
  }

  /** The flaws that did not stop the reading: one line each, with file, line and cause. */
  public List<String> warnings() {
    return documents.documents().stream().flatMap(it -> it.warnings().stream()).toList();
  }

  /** The names of the operations, such as {@code GET /pets/{id}}, in the documents' order. */
  public List<String> operations() {
    return documents.operations().stream().map(Operation::name).toList();
  }

  /** Answers from the documents. A call to no operation gets a 404 or 405, or a SOAP fault. */
  @Override
  public CompletionStage<Response> handle(Request request) {
    return ReadableMessage.buffer(request, documents.limits()).thenApply(documents::answer);
  }

  /** Starts a check that refuses a bad request with the document's 4xx or fault. */
  public ContractCheck enforce() {
    return new ContractCheck(new ContractFilter(documents, true));
  }

  /** Starts a check that notes violations, and passes every message on unchanged. */
  public ContractCheck observe() {
    return new ContractCheck(new ContractFilter(documents, false));
  }

  /**
   * Writes editable stubs for the operations to {@code mappings/} in a folder. A file that is there
   * already is kept.
   *
   * @return the files written
   */
  public List<Path> writeStubs(Path root) throws IOException {
    return StubImport.write(
        documents.documents().stream().flatMap(it -> it.stubDefinitions().stream()).toList(), root);
  }
}
