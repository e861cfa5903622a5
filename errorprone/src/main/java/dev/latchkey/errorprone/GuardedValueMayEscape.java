package dev.latchkey.errorprone;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.BugPattern;
import com.google.errorprone.VisitorState;
import com.google.errorprone.bugpatterns.BugChecker;
import com.google.errorprone.matchers.Description;
import com.google.errorprone.util.ASTHelpers;
import com.sun.source.tree.AssignmentTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.MemberReferenceTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.NewClassTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.TryTree;
import com.sun.source.tree.VariableTree;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Symbol.MethodSymbol;
import com.sun.tools.javac.code.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Reports the ways out of a critical section that {@link GuardedValueEscapes} does not: through method references,
 * wrappers, iterators and streams, and of a mutable field or element.
 *
 * <pre>{@code
 * List<String> first = groups.with(map -> map.get("admins")); // reported
 * Set<String> names = groups.with(Map::keySet); // reported
 * }</pre>
 *
 * <p>It reports only under {@code -XepOpt:Latchkey:Strict=true}.
 *
 * @since 1.1
 */
@BugPattern(
        summary =
                "The guarded value, or a view or a mutable part of it, can be used after its lock is released. Pass on a copy, or do the work under the lock.",
        severity = BugPattern.SeverityLevel.ERROR,
        linkType = BugPattern.LinkType.NONE)
@SuppressWarnings("serial") // Never serialized.
public final class GuardedValueMayEscape extends BugChecker
        implements BugChecker.TryTreeMatcher, BugChecker.MethodInvocationTreeMatcher {
    /** For Error Prone's service loader. */
    public GuardedValueMayEscape() {}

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
        Reach reach = Reach.of(hold, state);
        Section released = releasedCheck(hold, state);
        Stream<? extends Tree> exits = hold.tree() instanceof MemberReferenceTree reference
                ? Stream.of(reference).filter(same -> escapes(reference, hold, reach, state))
                : hold.replaces(state) ? Stream.of() : exits(hold, reach, released, state);
        Stream.concat(exits, keptResultOfUpdate(hold, state))
                .findFirst()
                .filter(exit -> !Snapshots.isOnlyReplaced(hold.lock(), state))
                .ifPresent(exit -> state.reportMatch(describeMatch(exit)));
    }

    /** What the other check sees, so that nothing is reported twice. */
    private static Section releasedCheck(Hold hold, VisitorState state) {
        Symbol handle = hold.handle();
        boolean guarded = hold.tree() instanceof TryTree;
        Section section = new Section(hold.tree(), guarded && handle != null ? Set.of(handle) : Set.of(), state);
        if (handle != null
                && state.getPath().getLeaf() instanceof MethodInvocationTree call
                && Api.lentTo(call, state).isPresent()
                && Mutability.isMutable(handle.type, state)) {
            section.addAlias(handle);
        }
        Source.all(VariableTree.class, hold.tree())
                .filter(variable -> section.exposes(variable.getInitializer()))
                .forEach(variable -> section.addAlias(ASTHelpers.getSymbol(variable)));
        return section;
    }

    private static Stream<? extends Tree> exits(Hold hold, Reach reach, Section section, VisitorState state) {
        Tree body = hold.tree() instanceof TryTree statement
                ? statement.getBlock()
                : hold.tree() instanceof LambdaExpressionTree lambda ? lambda.getBody() : null;
        if (body == null) {
            return Stream.of();
        }
        List<Tree> leaving = new ArrayList<>();
        if (hasResult(hold, state)) {
            Source.results(body).forEach(result -> leaving.addAll(Tasks.outcomesOf(result, state)));
        }
        Source.all(AssignmentTree.class, body)
                .filter(assigned -> section.isOutside(assigned.getVariable()))
                .forEach(assigned -> leaving.add(assigned.getExpression()));
        Source.all(MethodInvocationTree.class, body)
                .filter(call -> Tasks.mayOutlive(call, section, state))
                .forEach(call -> leaving.addAll(call.getArguments()));
        Source.all(NewClassTree.class, body)
                .filter(call -> Tasks.mayOutlive(call, section, state))
                .forEach(call -> leaving.addAll(call.getArguments()));
        return Stream.concat(
                        leaving.stream().filter(exit -> reach.exposes(exit) && !section.exposes(exit)),
                        Source.all(MethodInvocationTree.class, body)
                                .filter(call -> (ASTHelpers.getReceiver(call) == null
                                                || section.isOutside(ASTHelpers.getReceiver(call)))
                                        && reach.isKeptBy(call)))
                .filter(exit -> !takesOut(body, reach));
    }

    /** A section that removes something may hand on what it has removed. */
    private static boolean takesOut(Tree body, Reach reach) {
        return Source.all(MethodInvocationTree.class, body)
                        .anyMatch(call -> Source.isCalled(ASTHelpers.getSymbol(call), "remove\\w*|clear")
                                && reach.leadsTo(ASTHelpers.getReceiver(call)))
                || Source.all(AssignmentTree.class, body)
                        .anyMatch(assigned -> !(assigned.getVariable() instanceof IdentifierTree)
                                && reach.exposes(assigned.getVariable()));
    }

    private static boolean hasResult(Hold hold, VisitorState state) {
        return hold.tree() instanceof TryTree
                || (!Source.isCalled(hold.method(), ".*[rR]un.*")
                        && !LockResultIgnored.isDropped(state.getPath(), state));
    }

    private static boolean escapes(MemberReferenceTree reference, Hold hold, Reach reach, VisitorState state) {
        MethodSymbol method = ASTHelpers.getSymbol(reference);
        Type value = Api.valueType(hold.lock());
        if (!Mutability.isLive(value, state) || hold.replaces(state)) {
            return false;
        }
        if (Changes.takesAsReceiver(reference)) {
            Type result = state.getTypes()
                    .memberType(ASTHelpers.getUpperBound(requireNonNull(value), state.getTypes()), method)
                    .getReturnType();
            return hasResult(hold, state) && reach.givesReceiver(method, result) && Mutability.isLive(result, state);
        }
        return (hasResult(hold, state)
                        && (method.isStatic() || method.isConstructor())
                        && reach.givesArgument(method, 0, value))
                || (!method.isConstructor() && reach.keepsArgument(method, 0));
    }

    /** What update returns is the value that the lock now guards. */
    private static Stream<Tree> keptResultOfUpdate(Hold hold, VisitorState state) {
        boolean kept = Source.isCalled(hold.method(), "update")
                && !Api.isOf(hold.method(), "AsyncMutex") // Its future is mostly kept only to wait for it.
                && Mutability.isLive(Api.valueType(hold.lock()), state)
                && !LockResultIgnored.isDropped(state.getPath(), state);
        return kept ? Stream.of(state.getPath().getLeaf()) : Stream.of();
    }
}
