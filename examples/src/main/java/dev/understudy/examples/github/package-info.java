/** A client for a web service, tested without the service. */
@NullMarked
package dev.understudy.examples.github;

import org.jspecify.annotations.NullMarked;
