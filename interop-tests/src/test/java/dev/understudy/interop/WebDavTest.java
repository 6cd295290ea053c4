package dev.understudy.interop;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.sardine.DavResource;
import com.github.sardine.Sardine;
import com.github.sardine.SardineFactory;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.UUID;
import org.apache.catalina.servlets.WebdavServlet;
import org.junit.jupiter.api.Test;

/** Sardine against Tomcat's WebDAV: new names in each run, a lock, and an address in a header. */
class WebDavTest extends RecordAndReplay {
  @Test
  void filesWithNewNamesReplay() throws Exception {
    record(
        TomcatService.start(
            scratch, new WebdavServlet(), Map.of("readonly", "false", "listings", "true")),
        Addresses.REWRITE_URLS,
        WebDavTest::work);

    assertNotOnDisk(TomcatService.SECRETS);
    replay(WebDavTest::work);
  }

  private static void work(String url) throws IOException {
    String directory = url + "/" + UUID.randomUUID() + "/";
    String draft = directory + "draft.txt";
    String name = "final-" + UUID.randomUUID() + ".txt";
    Sardine dav = SardineFactory.begin(TomcatService.USER, TomcatService.PASSWORD);
    try {
      dav.createDirectory(directory);
      dav.put(draft, "minutes".getBytes(UTF_8));
      dav.unlock(draft, dav.lock(draft));
      dav.move(draft, directory + name);

      assertThat(dav.list(directory))
          .filteredOn(resource -> !resource.isDirectory())
          .extracting(DavResource::getName)
          .containsExactly(name);
      try (InputStream content = dav.get(directory + name)) {
        assertThat(content).hasContent("minutes");
      }
      assertThat(dav.exists(directory + name)).isTrue();
      dav.delete(directory);
      assertThat(dav.exists(directory + name)).isFalse();
    } finally {
      dav.shutdown();
    }
  }
}
