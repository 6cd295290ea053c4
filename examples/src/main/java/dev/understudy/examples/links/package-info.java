/**
 * A link search with a controller, a service and a logger, wired once by constructors and once by
 * Guice.
 */
@NullMarked
package dev.understudy.examples.links;

import org.jspecify.annotations.NullMarked;
