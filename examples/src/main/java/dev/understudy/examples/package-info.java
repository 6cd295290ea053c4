/** Small applications and clients, each with the tests that the docs quote. */
@NullMarked
package dev.understudy.examples;

import org.jspecify.annotations.NullMarked;
