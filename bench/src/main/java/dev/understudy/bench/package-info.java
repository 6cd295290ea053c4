/** Benchmarks of Understudy beside its peers. They run on Linux, from the project's root. */
@NullMarked
package dev.understudy.bench;

import org.jspecify.annotations.NullMarked;
