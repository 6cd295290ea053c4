/** Forwarding, address rewriting, CORS and HTTPS interception. */
@NullMarked
package dev.understudy.proxy;

import org.jspecify.annotations.NullMarked;
