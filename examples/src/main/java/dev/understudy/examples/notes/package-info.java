/** A model on a SQL database, tested on H2. */
@NullMarked
package dev.understudy.examples.notes;

import org.jspecify.annotations.NullMarked;
