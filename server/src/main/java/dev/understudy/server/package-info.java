/** A small HTTP server with routes and applications. */
@NullMarked
package dev.understudy.server;

import org.jspecify.annotations.NullMarked;
