package dev.understudy.stubs.internal.record;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.understudy.http.internal.stream.Sources;
import dev.understudy.stubs.internal.conversation.TranscriptLine;
import dev.understudy.stubs.internal.io.Sha256;
import dev.understudy.stubs.internal.io.SpooledBody;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.transport.StreamMessage;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.MessageDigest;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.slf4j.LoggerFactory;

/**
 * The files of a conversation that is still going on: a stub, and a transcript that grows line by
 * line. They replay as they are if the process is killed. Not thread-safe.
 */
final class LiveTranscript {
  private static final String ENDING = ".jsonl";

  private final StubFolderWriter folder;
  private final StubDraft handshake;
  private final Path stubFile;
  private final Path file;
  private final OutputStream out;

  /** Of what was said, but not of when. */
  private final MessageDigest content = Sha256.start();

  LiveTranscript(StubFolderWriter folder, StubDraft handshake) throws IOException {
    this.folder = folder;
    this.handshake = handshake;
    String name = handshake.stem() + "-unfinished-" + UUID.randomUUID().toString().substring(0, 8);
    this.stubFile = folder.mappings().resolve(name + ".json");
    this.file = folder.mappings().resolveSibling("__files").resolve(name + ENDING);
    Files.createDirectories(requireNonNull(file.getParent()));
    this.out = Files.newOutputStream(file, StandardOpenOption.CREATE_NEW);
    Map<String, Object> stub = handshake.toStub(name);
    // A finished recording of the same call wins.
    stub.put("priority", handshake.priority() + 1);
    stub.put("response", responseWith(name + ENDING));
    try {
      folder.write(stubFile, stub);
    } catch (IOException | RuntimeException e) {
      close(true);
      throw e;
    }
  }

  private Map<String, Object> responseWith(String transcript) {
    Map<String, Object> response = new LinkedHashMap<>(handshake.response());
    response.put("bodyFileName", transcript);
    response.put("transformerParameters", Json.object("disableBodyFileTemplating", true));
    return response;
  }

  /** Writes a line that is free of secrets. */
  void append(TranscriptLine line) throws IOException {
    byte[] bytes = line.encode();
    // In slices, because the JDK copies each write through a direct buffer of its size.
    for (int at = 0; at < bytes.length; at += Sources.PIECE) {
      out.write(bytes, at, Math.min(Sources.PIECE, bytes.length - at));
    }
    StreamMessage message = line.message();
    content.update(
        (line.fromClient() + " " + message.kind() + message.code() + " " + message.data().length)
            .getBytes(UTF_8));
    content.update(message.data());
  }

  /** The stub of the whole conversation. The caller closes it. */
  StubDraft finish() throws IOException {
    SpooledBody body = SpooledBody.clear(folder);
    try (InputStream in = Files.newInputStream(file)) {
      in.transferTo(body);
    } catch (IOException e) {
      body.close();
      throw e;
    }
    return handshake.withAnswer(
        Sha256.ofTree(List.of(handshake.answer(), Sha256.finish(content))),
        responseWith(handshake.stem() + "-" + body.hash().substring(0, 12) + ENDING),
        body);
  }

  /** Ends the writing, and may delete the files. */
  void close(boolean delete) {
    try {
      out.close();
      if (delete) {
        // The stub first, so that none is ever without its transcript.
        Files.deleteIfExists(stubFile);
        Files.deleteIfExists(file);
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(LiveTranscript.class).warn("Cannot delete {}", stubFile, e);
    }
  }
}
