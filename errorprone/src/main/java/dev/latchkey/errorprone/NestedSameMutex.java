package dev.latchkey.errorprone;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.BugPattern;
import com.google.errorprone.VisitorState;
import com.google.errorprone.bugpatterns.BugChecker;
import com.google.errorprone.matchers.Description;
import com.google.errorprone.util.ASTHelpers;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.MemberReferenceTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.TryTree;
import com.sun.source.util.TreeScanner;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Symbol.MethodSymbol;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reports a wait for a mutex inside a section of the same one, where it is known not to be reentrant.
 *
 * <pre>{@code
 * names.run(list -> list.add("number " + names.with(List::size))); // reported
 * }</pre>
 *
 * <p>It reports only under {@code -XepOpt:Latchkey:Strict=true}.
 *
 * @since 1.1
 */
@BugPattern(
        summary =
                "This waits for a mutex that the thread already holds, and that is not reentrant, so it throws. Use the value that is at hand.",
        severity = BugPattern.SeverityLevel.ERROR,
        linkType = BugPattern.LinkType.NONE)
@SuppressWarnings("serial") // Never serialized.
public final class NestedSameMutex extends BugChecker
        implements BugChecker.TryTreeMatcher, BugChecker.MethodInvocationTreeMatcher {
    /** Calls of the class's own methods are followed this deep. */
    private static final int DEEPEST = 3;

    /** For Error Prone's service loader. */
    public NestedSameMutex() {}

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
        ExpressionTree lock = hold.lock();
        boolean letsGo = Source.all(MethodInvocationTree.class, hold.tree())
                .anyMatch(call -> Source.isCalled(ASTHelpers.getSymbol(call), "close|detach")
                        && Api.isAnyGuard(ASTHelpers.getReceiverType(call), state));
        if (lock != null && Source.variable(lock) != null && !letsGo) {
            partsUnderLock(hold)
                    .flatMap(NestedSameMutex::callsMadeAtOnce)
                    .filter(call -> waitsFor(lock, call, 0, state))
                    .findFirst()
                    .filter(call -> isNotReentrant(lock, state))
                    .ifPresent(call -> state.reportMatch(describeMatch(call)));
        }
    }

    private static Stream<? extends Tree> partsUnderLock(Hold hold) {
        if (hold.tree() instanceof TryTree statement) {
            return Stream.concat(
                    statement.getResources().stream()
                            .dropWhile(resource -> !Objects.equals(ASTHelpers.getSymbol(resource), hold.handle()))
                            .skip(1),
                    Stream.of(statement.getBlock()));
        }
        return Stream.of(hold.tree() instanceof LambdaExpressionTree lambda ? lambda.getBody() : hold.tree());
    }

    /** Leaves out code that is only defined here, unless it goes to a method that is known to run it on the spot. */
    private static Stream<ExpressionTree> callsMadeAtOnce(Tree code) {
        Stream.Builder<ExpressionTree> calls = Stream.builder();
        if (code instanceof MemberReferenceTree reference) {
            calls.add(reference);
        }
        new TreeScanner<@Nullable Void, @Nullable Void>() {
            @Override
            public @Nullable Void scan(@Nullable Tree tree, @Nullable Void unused) {
                if (tree instanceof MethodInvocationTree call) {
                    calls.add(call);
                    MethodSymbol method = ASTHelpers.getSymbol(call);
                    if (Api.isOfOwner(method)
                            || Source.isCalled(
                                    method,
                                    "forEach|removeIf|replaceAll|compute\\w*|merge|ifPresent|filter|map(ToInt|ToLong)?|\\w+Match")) {
                        call.getArguments().forEach(argument -> {
                            if (argument instanceof LambdaExpressionTree lambda) {
                                scan(lambda.getBody(), null);
                            } else if (argument instanceof MemberReferenceTree) {
                                calls.add(argument);
                            }
                        });
                    }
                }
                return tree instanceof LambdaExpressionTree || tree instanceof ClassTree
                        ? null
                        : super.scan(tree, null);
            }
        }.scan(code, null);
        return calls.build();
    }

    private static boolean waitsFor(ExpressionTree lock, ExpressionTree call, int depth, VisitorState state) {
        Symbol method = requireNonNull(ASTHelpers.getSymbol(call));
        if (Api.isOfOwner(method)) {
            return call instanceof MethodInvocationTree direct
                    && Source.isCalled(method, "lock.*|with|run|update|replace|recover")
                    && Hold.locksOf(direct).stream()
                            .anyMatch(other -> other != null
                                    && Objects.equals(Source.variable(other), Source.variable(lock))
                                    && owner(other).equals(owner(lock)));
        }
        ExpressionTree receiver = ASTHelpers.getReceiver(call);
        boolean onSelf = receiver == null || Source.dotted(receiver).equals("this") || ASTHelpers.isStatic(method);
        MethodTree source = onSelf && owner(lock).isEmpty() && depth < DEEPEST ? Source.methodOf(method, state) : null;
        return source != null
                && callsMadeAtOnce(source.getBody()).anyMatch(inner -> waitsFor(lock, inner, depth + 1, state));
    }

    /** The text of the object whose field the lock is, or nothing for this one. */
    private static String owner(ExpressionTree lock) {
        return lock instanceof MemberSelectTree field
                ? Source.dotted(field.getExpression()).replaceFirst("^this$", "")
                : "";
    }

    private static boolean isNotReentrant(ExpressionTree lock, VisitorState state) {
        List<ExpressionTree> makers = Source.valuesOf(
                requireNonNull(Source.variable(lock)), Source.file(state).getLeaf());
        return !makers.isEmpty()
                && makers.stream()
                        .map(Snapshots::factoryCall)
                        .allMatch(call -> call != null && makesNonReentrant(call));
    }

    /** Inside a KeyedMutex the key may be another, and a call on an AsyncMutex only queues. */
    private static boolean makesNonReentrant(MethodInvocationTree factory) {
        MethodSymbol method = ASTHelpers.getSymbol(factory);
        return !Source.isCalled(method.owner, "RwLock|KeyedMutex|AsyncMutex")
                && (factory.getArguments().size() == 1
                        || Source.isCalled(method, "ofNamed")
                        || String.valueOf(ASTHelpers.getType(
                                        factory.getArguments().get(1)))
                                .matches(
                                        "dev\\.latchkey\\.(relax\\.Relax|locks\\.(Parking|Spin|Ticket|Mcs|BargingMcs)Lock)"));
    }
}
