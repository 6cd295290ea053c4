package dev.understudy.interop;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.URI;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.List;
import no.nav.security.mock.oauth2.MockOAuth2Server;
import org.junit.jupiter.api.Test;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.security.oauth2.client.authentication.OAuth2LoginAuthenticationToken;
import org.springframework.security.oauth2.client.endpoint.OAuth2RefreshTokenGrantRequest;
import org.springframework.security.oauth2.client.endpoint.RestClientAuthorizationCodeTokenResponseClient;
import org.springframework.security.oauth2.client.endpoint.RestClientRefreshTokenTokenResponseClient;
import org.springframework.security.oauth2.client.oidc.authentication.OidcAuthorizationCodeAuthenticationProvider;
import org.springframework.security.oauth2.client.oidc.userinfo.OidcUserService;
import org.springframework.security.oauth2.client.registration.ClientRegistration;
import org.springframework.security.oauth2.client.registration.ClientRegistrations;
import org.springframework.security.oauth2.client.registration.InMemoryClientRegistrationRepository;
import org.springframework.security.oauth2.client.web.DefaultOAuth2AuthorizationRequestResolver;
import org.springframework.security.oauth2.core.OAuth2AccessToken;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationExchange;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationRequest;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationResponse;
import org.springframework.security.oauth2.core.oidc.user.OidcUser;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtDecoders;
import org.springframework.util.MultiValueMap;
import org.springframework.web.util.UriComponentsBuilder;

/** Spring Security against mock-oauth2-server: state, nonce, PKCE and signed tokens. */
class SpringSecurityLoginTest extends RecordAndReplay {
  private static final String CLIENT_SECRET = "shop-secret-0451";

  private final List<String> secrets = new ArrayList<>(List.of(CLIENT_SECRET));

  @Test
  void aLoginAndARefreshReplay() throws Exception {
    MockOAuth2Server provider = new MockOAuth2Server();
    provider.start(InetAddress.getLoopbackAddress(), 0);
    record(
        new Service("http://127.0.0.1:" + provider.baseUrl().port(), provider::shutdown),
        Addresses.PRESERVE_HOST,
        this::logIn);

    assertNotOnDisk(secrets);
    replay(
        url -> {
          logIn(url);
          logIn(url);
        });
  }

  private void logIn(String url) throws IOException {
    String issuer = url + "/default";
    ClientRegistration shop =
        ClientRegistrations.fromIssuerLocation(issuer)
            .registrationId("shop")
            .clientId("shop")
            .clientSecret(CLIENT_SECRET)
            .scope("openid", "profile")
            .build();
    OAuth2AuthorizationRequest request =
        new DefaultOAuth2AuthorizationRequestResolver(
                new InMemoryClientRegistrationRepository(shop), "/login")
            .resolve(new MockHttpServletRequest("GET", "/login/shop"));
    assertThat(request.getAuthorizationRequestUri())
        .contains("state=", "nonce=", "code_challenge=");
    secrets.add(request.getAttribute("code_verifier"));

    // This checks the state, and the ID token's signature, issuer, times and nonce.
    OAuth2LoginAuthenticationToken login =
        (OAuth2LoginAuthenticationToken)
            new OidcAuthorizationCodeAuthenticationProvider(
                    new RestClientAuthorizationCodeTokenResponseClient(), new OidcUserService())
                .authenticate(
                    new OAuth2LoginAuthenticationToken(
                        shop, new OAuth2AuthorizationExchange(request, visit(request))));
    OidcUser user = (OidcUser) login.getPrincipal();
    assertThat(user.getUserInfo().getSubject()).isEqualTo(user.getIdToken().getSubject());

    OAuth2AccessToken renewed =
        new RestClientRefreshTokenTokenResponseClient()
            .getTokenResponse(
                new OAuth2RefreshTokenGrantRequest(
                    shop, login.getAccessToken(), login.getRefreshToken()))
            .getAccessToken();
    Jwt verified = JwtDecoders.fromIssuerLocation(issuer).decode(renewed.getTokenValue());
    assertThat(verified.getSubject()).isEqualTo(user.getSubject());

    List.of(user.getIdToken(), login.getAccessToken(), login.getRefreshToken(), renewed)
        .forEach(token -> secrets.add(secretPart(token.getTokenValue())));
  }

  /** What grants access is a JWT's signature, and all of any other token. */
  private static String secretPart(String token) {
    return token.endsWith(".") ? token : token.substring(token.lastIndexOf('.') + 1);
  }

  /** Does the browser's part, and stops at the redirect back to the shop. */
  private static OAuth2AuthorizationResponse visit(OAuth2AuthorizationRequest request)
      throws IOException {
    HttpURLConnection browser =
        (HttpURLConnection)
            URI.create(request.getAuthorizationRequestUri()).toURL().openConnection();
    browser.setInstanceFollowRedirects(false);
    try {
      assertThat(browser.getResponseCode()).isEqualTo(302);
      MultiValueMap<String, String> back =
          UriComponentsBuilder.fromUriString(browser.getHeaderField("Location"))
              .build()
              .getQueryParams();
      return OAuth2AuthorizationResponse.success(URLDecoder.decode(back.getFirst("code"), UTF_8))
          .state(URLDecoder.decode(back.getFirst("state"), UTF_8))
          .redirectUri(request.getRedirectUri())
          .build();
    } finally {
      browser.disconnect();
    }
  }
}
