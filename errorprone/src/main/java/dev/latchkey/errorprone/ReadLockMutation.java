package dev.latchkey.errorprone;

import com.google.errorprone.BugPattern;
import com.google.errorprone.VisitorState;
import com.google.errorprone.bugpatterns.BugChecker;
import com.google.errorprone.matchers.Description;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.TryTree;

/**
 * Reports a change of the guarded value under a read lock, which other readers share.
 *
 * <pre>{@code
 * names.runRead(list -> list.add("late")); // reported
 * }</pre>
 *
 * <p>It reports only under {@code -XepOpt:Latchkey:Strict=true}.
 *
 * @since 1.1
 */
@BugPattern(
        summary =
                "This changes the guarded value under a read lock, which other threads share. Take the write lock, or upgrade.",
        severity = BugPattern.SeverityLevel.ERROR,
        linkType = BugPattern.LinkType.NONE)
@SuppressWarnings("serial") // Never serialized.
public final class ReadLockMutation extends BugChecker
        implements BugChecker.TryTreeMatcher, BugChecker.MethodInvocationTreeMatcher {
    /** For Error Prone's service loader. */
    public ReadLockMutation() {}

    @Override
    public Description matchTry(TryTree tree, VisitorState state) {
        return checkSections(state);
    }

    @Override
    public Description matchMethodInvocation(MethodInvocationTree tree, VisitorState state) {
        return checkSections(state);
    }

    private Description checkSections(VisitorState state) {
        if (Api.isStrict(state)) {
            Hold.at(state.getPath(), state).forEach(hold -> check(hold, state));
        }
        return Description.NO_MATCH;
    }

    private void check(Hold hold, VisitorState state) {
        if (hold.isRead()) {
            Changes.firstIn(hold, state)
                    .filter(change -> !isUnderUpgrade(change, hold, state))
                    .ifPresent(change -> state.reportMatch(describeMatch(change)));
        }
    }

    private static boolean isUnderUpgrade(Tree change, Hold hold, VisitorState state) {
        return Source.paths(hold.code())
                .flatMap(path -> Hold.at(path, state).stream())
                .anyMatch(inner -> Source.isCalled(inner.method(), "upgrade|tryUpgrade|write")
                        && Api.contains(inner.tree(), change::equals));
    }
}
