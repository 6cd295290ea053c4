/** A form with validation, behind a session. */
@NullMarked
package dev.understudy.examples.profile;

import org.jspecify.annotations.NullMarked;
