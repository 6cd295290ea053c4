/** The HTTP message model that clients, servers, proxies and stubs share. */
@NullMarked
package dev.understudy.http;

import org.jspecify.annotations.NullMarked;
