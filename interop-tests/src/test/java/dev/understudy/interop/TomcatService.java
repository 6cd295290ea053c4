package dev.understudy.interop;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.interop.RecordAndReplay.Service;
import jakarta.servlet.Servlet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.apache.catalina.Context;
import org.apache.catalina.LifecycleException;
import org.apache.catalina.Wrapper;
import org.apache.catalina.authenticator.BasicAuthenticator;
import org.apache.catalina.startup.Tomcat;
import org.apache.tomcat.util.descriptor.web.LoginConfig;
import org.apache.tomcat.util.descriptor.web.SecurityCollection;
import org.apache.tomcat.util.descriptor.web.SecurityConstraint;

/** A servlet in Tomcat, on loopback and behind Basic authentication. */
final class TomcatService {
  static final String USER = "ada";
  static final String PASSWORD = "correct-horse-42";
  static final List<String> SECRETS =
      List.of(
          PASSWORD, Base64.getEncoder().encodeToString((USER + ":" + PASSWORD).getBytes(UTF_8)));

  private TomcatService() {}

  static Service start(Path scratch, Servlet servlet, Map<String, String> parameters)
      throws IOException, LifecycleException {
    Tomcat tomcat = new Tomcat();
    tomcat.setSilent(true);
    tomcat.setBaseDir(scratch.resolve("tomcat").toString());
    // Tomcat would otherwise make the first test's folder again in each later one.
    System.setProperty("catalina.home", scratch.toString());
    tomcat.setPort(0);
    tomcat.getConnector().setProperty("address", "127.0.0.1");
    Context context =
        tomcat.addContext("", Files.createDirectory(scratch.resolve("files")).toString());
    Wrapper wrapper = Tomcat.addServlet(context, "service", servlet);
    parameters.forEach(wrapper::addInitParameter);
    wrapper.setLoadOnStartup(1);
    wrapper.addMapping("/*");
    requireLogin(tomcat, context);
    tomcat.start();
    return new Service(
        "http://127.0.0.1:" + tomcat.getConnector().getLocalPort(),
        () -> {
          tomcat.stop();
          tomcat.destroy();
        });
  }

  private static void requireLogin(Tomcat tomcat, Context context) {
    tomcat.addUser(USER, PASSWORD);
    tomcat.addRole(USER, "user");
    SecurityCollection everything = new SecurityCollection();
    everything.addPattern("/*");
    SecurityConstraint constraint = new SecurityConstraint();
    constraint.addCollection(everything);
    constraint.addAuthRole("user");
    context.addSecurityRole("user");
    context.addConstraint(constraint);
    context.setLoginConfig(new LoginConfig("BASIC", "test", null, null));
    context.getPipeline().addValve(new BasicAuthenticator());
  }
}
