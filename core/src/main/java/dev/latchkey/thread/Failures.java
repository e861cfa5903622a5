package dev.latchkey.thread;

import dev.latchkey.internal.jvm.Interrupts;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/** Attaches the failures of a scope's tasks to the exception of its body, without making that contain itself. */
final class Failures {
    private final Throwable fromBody;

    /** What has been attached or copied, or must not be. */
    private final Set<Throwable> used = identitySet();

    private Failures(Throwable fromBody) {
        this.fromBody = fromBody;
        used.add(fromBody);
    }

    /** Throws in place of an exception that takes no suppressed ones. */
    static void attach(List<Throwable> failures, Throwable fromBody) {
        if (failures.isEmpty()) {
            return;
        }
        List<Throwable> attached = new Failures(fromBody).withoutLoops(failures);
        attached.forEach(fromBody::addSuppressed);
        if (!attached.isEmpty() && fromBody.getSuppressed().length == 0) {
            attached.add(0, keepingInterrupt(fromBody));
            throw new ScopeException(attached);
        }
    }

    /** For an exception of the body's that another takes the place of. */
    static Throwable keepingInterrupt(Throwable fromBody) {
        if (fromBody instanceof InterruptedException) {
            Interrupts.restore();
        }
        return fromBody;
    }

    /** A ScopeException only gathers others, so those can stand for it. Any other that is in the way is copied. */
    private List<Throwable> withoutLoops(List<Throwable> failures) {
        List<Throwable> safe = new ArrayList<>();
        for (Throwable failure : failures) {
            if (!used.add(failure)) {
                continue;
            }
            if (!containsBodysException(failure)) {
                safe.add(failure);
            } else if (failure instanceof ScopeException) {
                safe.addAll(withoutLoops(partsOf(failure)));
            } else {
                Throwable copy = new Exception(failure + " (a copy, without the exception that suppresses it)");
                copy.setStackTrace(failure.getStackTrace());
                withoutLoops(partsOf(failure)).forEach(copy::addSuppressed);
                safe.add(copy);
            }
        }
        return safe;
    }

    private boolean containsBodysException(Throwable failure) {
        Set<Throwable> seen = identitySet();
        Deque<Throwable> unseen = new ArrayDeque<>(List.of(failure));
        while (!unseen.isEmpty()) {
            Throwable part = unseen.remove();
            if (seen.add(part)) {
                unseen.addAll(partsOf(part));
            }
        }
        return seen.contains(fromBody);
    }

    private static List<Throwable> partsOf(Throwable failure) {
        List<Throwable> parts = new ArrayList<>(List.of(failure.getSuppressed()));
        Throwable cause = failure.getCause();
        if (cause != null) {
            parts.add(0, cause);
        }
        return parts;
    }

    private static Set<Throwable> identitySet() {
        return Collections.newSetFromMap(new IdentityHashMap<>());
    }

    /** Its initializer reports some failures, so that no scope, whose stack may be nearly full, is the first to. */
    static final class Rehearsal {
        static {
            Throwable cause = new Exception();
            ScopeException gathered = new Cancellation(cause, true).toException(List.of(new Exception(cause)));
            attach(List.of(new ScopeException(List.of(gathered))), cause);
        }

        private Rehearsal() {}
    }
}
