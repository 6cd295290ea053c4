/** Reads and writes keys and certificates, and makes TLS contexts of them, on the JDK alone. */
@NullMarked
package dev.understudy.transport.tls;

import org.jspecify.annotations.NullMarked;
