package dev.understudy.stubs;

import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.core.WireMockConfiguration;
import java.nio.file.Path;

class RecordingInWireMockTest extends RecordingContract {
  private WireMockServer server;

  @Override
  String serve(Path folder) {
    server =
        new WireMockServer(
            WireMockConfiguration.options()
                .dynamicPort()
                .bindAddress("127.0.0.1")
                .usingFilesUnderDirectory(folder.toString())
                .globalTemplating(true));
    server.start();
    return "http://127.0.0.1:" + server.port();
  }

  @Override
  void stopServing() {
    server.stop();
  }
}
