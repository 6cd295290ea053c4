package dev.understudy.examples.profile;

import static dev.understudy.junit.ResponseAssert.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.client.CookieJar;
import dev.understudy.http.Body;
import dev.understudy.http.Form;
import dev.understudy.junit.Replace;
import dev.understudy.junit.Scope;
import dev.understudy.junit.TestApp;
import dev.understudy.junit.TestRequest;
import dev.understudy.junit.WithApp;
import dev.understudy.server.Application;
import org.junit.jupiter.api.Test;

// docs:start example-profile-test
@WithApp(value = ProfileApp.class, scope = Scope.CLASS)
class ProfileAppTest {
  @Replace static final Accounts ACCOUNTS = (name, password) -> password.equals("sesame");

  @Test
  void loggingInStartsASession(Application app) {
    TestRequest login = TestRequest.post("/login").form("name", "bob", "password", "sesame");
    assertThat(login.sendTo(app)).redirectsTo("/profile").hasSession("user", "bob");
  }

  @Test
  void aBadFormComesBackWithItsErrors(Application app) {
    TestRequest save = TestRequest.post("/profile").form("email", "b@example.com", "age", "7");
    assertThat(save.sendTo(app)).redirectsTo("/login");
    assertThat(save.session("user", "bob").sendTo(app))
        .hasStatus(422)
        .containsText("age must be 18 or more", "value=\"b@example.com\"");
  }

  // docs:end example-profile-test

  @Test
  void aWrongPasswordStartsNone(Application app) {
    assertThat(TestRequest.post("/login").form("name", "bob", "password", "x").sendTo(app))
        .hasStatus(403)
        .hasNoSession();
  }

  // docs:start example-cookie-jar
  @Test
  void aUserLogsInSavesAndLeaves(TestApp app) {
    Client user = app.newClient(settings -> settings.cookieJar(CookieJar.create()));
    user.url("/login").post(Body.form(Form.of("name", "al", "password", "sesame"))).join();

    Body profile = Body.form(Form.of("email", "al@example.com", "age", "30"));
    assertThat(user.url("/profile").post(profile).join()).hasStatus(200).containsText("\"30\"");

    user.url("/logout").post(Body.empty()).join();
    assertThat(user.url("/profile").get().join()).containsText("<title>Log in");
  }
  // docs:end example-cookie-jar
}
