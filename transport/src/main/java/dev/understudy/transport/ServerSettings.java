package dev.understudy.transport;

import dev.understudy.http.Limits;
import java.net.InetSocketAddress;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * What a listening socket is set up with.
 *
 * @param tls the certificate for HTTPS, or null for plain HTTP
 * @param http2 whether callers may use HTTP/2, by ALPN or with prior knowledge
 */
public record ServerSettings(
    InetSocketAddress address,
    @Nullable SSLContext tls,
    boolean requireClientCertificate,
    boolean http2,
    Limits limits) {}
