/** A client's TLS and proxy settings, and the search for its configuration file. */
@NullMarked
package dev.understudy.client.internal.config;

import org.jspecify.annotations.NullMarked;
