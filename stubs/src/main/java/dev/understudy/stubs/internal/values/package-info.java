/**
 * Values that change from run to run: finding them in messages, telling their kinds apart, and
 * giving new ones back in answers.
 */
@NullMarked
package dev.understudy.stubs.internal.values;

import org.jspecify.annotations.NullMarked;
