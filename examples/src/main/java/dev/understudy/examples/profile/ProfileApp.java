package dev.understudy.examples.profile;

import dev.understudy.examples.Templates;
import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.server.AppContext;
import dev.understudy.server.AppFactory;
import dev.understudy.server.Authenticated;
import dev.understudy.server.Binding;
import dev.understudy.server.Router;
import dev.understudy.server.Session;
import dev.understudy.server.StaticFiles;
import dev.understudy.server.StatusException;
import jakarta.validation.constraints.Email;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Lets a user log in and edit a profile. It admits nobody until it is given real {@link Accounts}.
 */
public final class ProfileApp implements AppFactory {
  // docs:start example-profile-form
  record Profile(
      @NotBlank @Email String email, @Min(value = 18, message = "must be 18 or more") int age) {}

  Response save(Request request) {
    Binding<Profile> form = Binding.form(request, Profile.class);
    if (form.hasErrors()) {
      return Response.of(422, page(request, form.input("email"), form.input("age"), form.errors()));
    }
    profiles.put(Authenticated.user(request), form.value());
    return Response.redirect("/profile");
  }

  // docs:end example-profile-form

  record Login(String name, String password) {}

  private final Map<String, Profile> profiles = new ConcurrentHashMap<>();
  private final Templates templates = new Templates();

  // docs:start example-profile-routes
  @Override
  public Handler create(AppContext context) {
    Accounts accounts = context.component(Accounts.class, () -> (name, password) -> false);
    return Router.builder()
        .filter(context.sessions())
        .get("/login", request -> StaticFiles.resource(request, "public/login.html"))
        .post("/login", request -> logIn(request, accounts))
        .post("/logout", request -> Session.empty().saveIn(Response.redirect("/login")))
        .group(
            Authenticated.bySession("user").orRedirectTo("/login"),
            members -> members.get("/profile", this::show).post("/profile", this::save))
        .build();
  }

  private static Response logIn(Request request, Accounts accounts) {
    Login login = Binding.form(request, Login.class).value();
    if (!accounts.accepts(login.name(), login.password())) {
      throw new StatusException(403, "Wrong name or password");
    }
    return Session.empty().with("user", login.name()).saveIn(Response.redirect("/profile"));
  }

  // docs:end example-profile-routes

  private Response show(Request request) {
    Profile saved = profiles.get(Authenticated.user(request));
    return Response.ok(
        saved == null
            ? page(request, "", "", Map.of())
            : page(request, saved.email(), Integer.toString(saved.age()), Map.of()));
  }

  private Body page(Request request, String email, String age, Map<String, List<String>> errors) {
    return templates.render(
        "profile",
        Map.of("user", Authenticated.user(request), "email", email, "age", age, "errors", errors));
  }
}
