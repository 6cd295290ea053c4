package dev.understudy.contracts.internal.load;

import dev.understudy.contracts.internal.model.ContractDocument;
import dev.understudy.contracts.internal.openapi.OpenApiReader;
import dev.understudy.contracts.internal.wsdl.WsdlReader;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.FileEncoding;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads a contract with the reader that its content calls for, whatever the file's name. */
public final class ContractFiles {
  private ContractFiles() {}

  /**
   * Reads a document and the local files that it refers to.
   *
   * @throws IllegalArgumentException if it is no contract; the message is one line, and starts with
   *     the file
   */
  public static ContractDocument read(Path file, Limits limits) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    String text = FileEncoding.of(bytes).decode(bytes).stripLeading();
    if (text.isEmpty()) {
      throw new IllegalArgumentException(file + ": the file is empty");
    } else if (text.startsWith("<")) {
      return WsdlReader.read(file, bytes, limits);
    }
    return OpenApiReader.read(file, bytes, limits);
  }
}
