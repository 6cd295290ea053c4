/** The stubs, scenario states and settings in force, and the ways to change them. */
@NullMarked
package dev.understudy.stubs.internal.store;

import org.jspecify.annotations.NullMarked;
