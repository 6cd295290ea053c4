package dev.understudy.interop;

import static org.assertj.core.api.Assertions.assertThat;

import jakarta.servlet.Servlet;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Map;
import org.eclipse.jgit.api.Git;
import org.eclipse.jgit.lib.PersonIdent;
import org.eclipse.jgit.transport.CredentialsProvider;
import org.eclipse.jgit.transport.RemoteRefUpdate;
import org.eclipse.jgit.transport.UsernamePasswordCredentialsProvider;
import org.junit.jupiter.api.Test;

/** JGit on both sides: a challenge, compressed requests, and refs that move. */
class JGitTest extends RecordAndReplay {
  private static final PersonIdent AUTHOR =
      new PersonIdent(
          "Test", "test@example.com", Instant.ofEpochSecond(1_700_000_000), ZoneOffset.UTC);
  private static final CredentialsProvider LOGIN =
      new UsernamePasswordCredentialsProvider(TomcatService.USER, TomcatService.PASSWORD);

  @Test
  void aCloneAPushAndASecondCloneReplay() throws Exception {
    try (Git origin =
        Git.init()
            .setDirectory(scratch.resolve("origin").toFile())
            .setInitialBranch("main")
            .call()) {
      commit(origin, "first");
      Servlet servlet = new SmartHttpServlet(origin.getRepository());
      record(TomcatService.start(scratch, servlet, Map.of()), Addresses.UNCHANGED, this::work);
    }

    assertNotOnDisk(TomcatService.SECRETS);
    replay(this::work);
  }

  private void work(String url) throws Exception {
    try (Git git = cloneOf(url)) {
      assertThat(notes(git)).hasContent("first");
      commit(git, "second");
      assertThat(
              git.push().setCredentialsProvider(LOGIN).call().iterator().next().getRemoteUpdates())
          .extracting(RemoteRefUpdate::getStatus)
          .containsExactly(RemoteRefUpdate.Status.OK);
    }
    try (Git git = cloneOf(url)) {
      assertThat(notes(git)).hasContent("second");
    }
  }

  private Git cloneOf(String url) throws Exception {
    return Git.cloneRepository()
        .setURI(url + "/notes.git")
        .setDirectory(Files.createTempDirectory(scratch, "clone").toFile())
        .setCredentialsProvider(LOGIN)
        .call();
  }

  private static void commit(Git git, String text) throws Exception {
    Files.writeString(notes(git), text);
    git.add().addFilepattern(".").call();
    git.commit().setAuthor(AUTHOR).setCommitter(AUTHOR).setSign(false).setMessage(text).call();
  }

  private static Path notes(Git git) {
    return git.getRepository().getWorkTree().toPath().resolve("notes.txt");
  }
}
