package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class DashboardValuesTest extends DashboardBaseTest {
  @Test
  void aMissThatVariesWouldMendIsMendedInOneClickAndThenMarked() throws Exception {
    serve(
        "{'name': 'job', 'request': {'method': 'GET', 'url': '/job?seq=1'}, 'response': {}, 'metadata': {'understudy': {'version': 2}}}");
    assertThat(call("GET /job?seq=2")).startsWith("HTTP/1.1 404");
    open("traffic/" + server.stubs().exchanges().get(0).id());

    browser.waitForText("#advice", "try: --varies seq");
    browser.click("#vary").waitForText("#toast", "start it with --varies seq");

    assertThat(call("GET /job?seq=3")).startsWith("HTTP/1.1 200");
    open("traffic/" + server.stubs().exchanges().get(1).id());
    browser.waitForText("#call .facts", "job; new values: seq");
  }
}
