package dev.understudy.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPathConstants;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.Test;
import org.w3c.dom.NodeList;

/** The jar can clash with nothing in a project. {@code .ci/check-hosts} runs it in real ones. */
class StandaloneJarIT {
  private static final List<String> ALLOWED =
      List.of(
          "dev/understudy/.*",
          "META-INF/services/dev\\.understudy\\..*",
          "META-INF/MANIFEST\\.MF",
          "(META-INF/)?[\\w-]*(LICENSE|NOTICE|THIRD-PARTY)[\\w.-]*(?<!\\.class)",
          // JSON Schema's meta-schemas, which are the same in every validator.
          "draft(-0[467]|/20[\\d-]+)/[\\w/-]+");

  private static List<String> files() throws IOException {
    try (ZipFile jar = new ZipFile(System.getProperty("standalone.jar"))) {
      return jar.stream().filter(entry -> !entry.isDirectory()).map(ZipEntry::getName).toList();
    }
  }

  @Test
  void everyClassServiceAndResourceIsInOurNamespace() throws IOException {
    assertThat(files().stream().filter(name -> ALLOWED.stream().noneMatch(name::matches)))
        .as("files that need a relocation or an exclusion in standalone/pom.xml")
        .isEmpty();
  }

  @Test
  void itHoldsEachModuleAndABindingForEachJackson() throws IOException {
    for (String part :
        List.of(
            "client/Client",
            "server/Server",
            "proxy/Forwarder",
            "stubs/Stubs",
            "contracts/",
            "junit/WithStubs",
            "http/internal/json/Jackson2Binding",
            "http/internal/json/Jackson3Binding",
            "http/internal/json/PrivateJackson3Binding")) {
      assertThat(files()).as(part).anyMatch(name -> name.startsWith("dev/understudy/" + part));
    }
  }

  @Test
  void itBringsOnlySlf4jJspecifyAndAssertj() throws Exception {
    NodeList names =
        (NodeList)
            XPathFactory.newInstance()
                .newXPath()
                .evaluate(
                    "/project/dependencies/dependency[not(scope='test')]/artifactId",
                    DocumentBuilderFactory.newInstance()
                        .newDocumentBuilder()
                        .parse(Path.of("dependency-reduced-pom.xml").toFile()),
                    XPathConstants.NODESET);
    assertThat(IntStream.range(0, names.getLength()).mapToObj(i -> names.item(i).getTextContent()))
        .containsExactlyInAnyOrder("slf4j-api", "jspecify", "assertj-core");
  }
}
