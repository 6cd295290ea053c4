package dev.understudy.testing;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** A loopback listener whose side of each connection the test plays itself, byte by byte. */
public final class RawOrigin implements AutoCloseable {
  private final ServerSocket listener = new ServerSocket(0, 128, InetAddress.getLoopbackAddress());
  private final List<RawSocket> accepted = new CopyOnWriteArrayList<>();

  public RawOrigin() throws IOException {
    listener.setSoTimeout(20_000);
  }

  public int port() {
    return listener.getLocalPort();
  }

  public String url() {
    return "http://127.0.0.1:" + port();
  }

  /** Waits for the next connection, which is closed along with this origin. */
  public RawSocket accept() throws IOException {
    RawSocket socket = new RawSocket(listener.accept());
    accepted.add(socket);
    return socket;
  }

  @Override
  public void close() throws IOException {
    listener.close();
    for (RawSocket socket : accepted) {
      socket.close();
    }
  }
}
