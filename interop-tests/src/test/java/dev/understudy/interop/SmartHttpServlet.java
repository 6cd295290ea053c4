package dev.understudy.interop;

import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.zip.GZIPInputStream;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.transport.PacketLineOut;
import org.eclipse.jgit.transport.ReceivePack;
import org.eclipse.jgit.transport.RefAdvertiser.PacketLineOutRefAdvertiser;
import org.eclipse.jgit.transport.UploadPack;

/** Puts JGit's server side on Git's smart HTTP protocol. */
final class SmartHttpServlet extends HttpServlet {
  private static final String FETCH = "git-upload-pack";

  private final transient Repository repository;

  SmartHttpServlet(Repository repository) {
    this.repository = repository;
  }

  @Override
  protected void doGet(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    String service = request.getParameter("service");
    response.setContentType("application/x-" + service + "-advertisement");
    PacketLineOut out = new PacketLineOut(response.getOutputStream());
    out.writeString("# service=" + service + "\n");
    out.end();
    if (service.equals(FETCH)) {
      try (UploadPack fetch = fetch(request)) {
        fetch.sendAdvertisedRefs(new PacketLineOutRefAdvertiser(out));
      }
    } else {
      push().sendAdvertisedRefs(new PacketLineOutRefAdvertiser(out));
    }
  }

  @Override
  protected void doPost(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    String service = request.getPathInfo().replaceFirst(".*/", "");
    response.setContentType("application/x-" + service + "-result");
    InputStream in =
        request.getHeader("Content-Encoding") == null
            ? request.getInputStream()
            : new GZIPInputStream(request.getInputStream());
    if (service.equals(FETCH)) {
      try (UploadPack fetch = fetch(request)) {
        fetch.upload(in, response.getOutputStream(), null);
      }
    } else {
      push().receive(in, response.getOutputStream(), null);
    }
  }

  private UploadPack fetch(HttpServletRequest request) {
    UploadPack fetch = new UploadPack(repository);
    fetch.setBiDirectionalPipe(false);
    String protocol = request.getHeader("Git-Protocol");
    fetch.setExtraParameters(protocol == null ? List.of() : List.of(protocol));
    return fetch;
  }

  private ReceivePack push() {
    ReceivePack push = new ReceivePack(repository);
    push.setBiDirectionalPipe(false);
    return push;
  }
}
