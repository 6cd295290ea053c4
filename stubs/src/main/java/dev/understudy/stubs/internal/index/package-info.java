/** Narrows any number of stubs to the few that could match a request. */
@NullMarked
package dev.understudy.stubs.internal.index;

import org.jspecify.annotations.NullMarked;
