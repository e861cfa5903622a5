package dev.latchkey.errorprone;

import com.google.errorprone.BugPattern;
import com.google.errorprone.VisitorState;
import com.google.errorprone.bugpatterns.BugChecker;
import com.google.errorprone.matchers.Description;
import com.google.errorprone.util.ASTHelpers;
import com.sun.source.tree.AssignmentTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.NewClassTree;
import com.sun.source.tree.ReturnTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.TryTree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.TreePath;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Symbol.MethodSymbol;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.lang.model.element.ElementKind;
import org.jspecify.annotations.Nullable;

/**
 * Reports a guarded mutable value that leaves its critical section.
 *
 * <pre>{@code
 * List<String> shared = names.with(list -> list); // reported
 * List<String> copy = names.with(List::copyOf);
 * }</pre>
 */
@BugPattern(
        summary = "A guarded mutable value leaves its critical section",
        severity = BugPattern.SeverityLevel.ERROR,
        linkType = BugPattern.LinkType.NONE)
@SuppressWarnings("serial") // Never serialized.
public final class GuardedValueEscapes extends BugChecker
        implements BugChecker.TryTreeMatcher, BugChecker.MethodInvocationTreeMatcher {
    /** For Error Prone's service loader. */
    public GuardedValueEscapes() {}

    @Override
    public Description matchTry(TryTree tree, VisitorState state) {
        Set<Symbol> guards = tree.getResources().stream()
                .flatMap(resource -> Stream.ofNullable(ASTHelpers.getSymbol(resource)))
                .filter(resource -> Api.isGuard(resource, state))
                .collect(Collectors.toSet());
        // A section that puts in a new value is free to take the old one away.
        if (!guards.isEmpty()
                && !Api.contains(
                        tree, each -> each instanceof ExpressionTree call && Api.GUARD_REPLACES.matches(call, state))) {
            new Exits(new Section(tree, guards, state), state)
                    .scan(new TreePath(state.getPath(), tree.getBlock()), null);
        }
        return Description.NO_MATCH;
    }

    @Override
    public Description matchMethodInvocation(MethodInvocationTree tree, VisitorState state) {
        Api.lentTo(tree, state).ifPresent(lambda -> {
            Symbol value = ASTHelpers.getSymbol(lambda.getParameters().get(0));
            if (Mutability.isMutable(value.type, state)) {
                Section section = new Section(lambda, Set.of(), state);
                section.addAlias(value);
                Exits exits = new Exits(section, state);
                MethodSymbol method = ASTHelpers.getSymbol(tree);
                // A form with a result has a type parameter for it, beside any for what it throws.
                if (method.getTypeParameters().size() > 1
                        || (Api.isOf(method, "AsyncMutex") && !Source.isCalled(method, "run"))) {
                    exits.checkResult(lambda.getBody());
                }
                exits.scan(new TreePath(new TreePath(state.getPath(), lambda), lambda.getBody()), null);
            }
        });
        return Description.NO_MATCH;
    }

    /** Walks a section in order, so that it meets each variable before its uses. */
    private final class Exits extends SuppressibleTreePathScanner<@Nullable Void, @Nullable Void> {
        private final Section section;

        Exits(Section section, VisitorState state) {
            super(state);
            this.section = section;
        }

        void check(@Nullable Tree expression, String how) {
            if (expression != null && section.exposes(expression) && !isSnapshot()) {
                state.reportMatch(buildDescription(expression)
                        .setMessage("The guarded value " + how
                                + ", and so can be used after its lock is released. Pass on a"
                                + " copy, such as List.copyOf(...), or do the work under the lock. If it is never changed,"
                                + " add @SuppressWarnings(\"GuardedValueEscapes\").")
                        .build());
            }
        }

        void checkResult(@Nullable Tree result) {
            if (result != null) {
                Tasks.outcomesOf(result, state).forEach(outcome -> check(outcome, "is returned"));
            }
        }

        private boolean isSnapshot() {
            List<Hold> holds = Hold.at(state.getPath(), state);
            return holds.stream()
                            .filter(hold -> Mutability.isMutable(Api.valueType(hold.lock()), state))
                            .allMatch(hold -> Snapshots.isOnlyReplaced(hold.lock(), state))
                    && holds.stream().anyMatch(hold -> Snapshots.isOnlyReplaced(hold.lock(), state));
        }

        @Override
        public @Nullable Void visitVariable(VariableTree tree, @Nullable Void unused) {
            if (section.exposes(tree.getInitializer())) {
                section.addAlias(ASTHelpers.getSymbol(tree));
            }
            return super.visitVariable(tree, null);
        }

        @Override
        public @Nullable Void visitReturn(ReturnTree tree, @Nullable Void unused) {
            if (leavesTheSection()) {
                checkResult(tree.getExpression());
            }
            return super.visitReturn(tree, null);
        }

        /** Whether a return here ends the section, and not just a lambda or a class's method inside it. */
        private boolean leavesTheSection() {
            for (Tree enclosing : getCurrentPath()) {
                if (enclosing.equals(section.tree)) {
                    break;
                }
                if (enclosing instanceof LambdaExpressionTree || enclosing instanceof ClassTree) {
                    return false;
                }
            }
            return true;
        }

        @Override
        public @Nullable Void visitAssignment(AssignmentTree tree, @Nullable Void unused) {
            if (section.isOutside(tree.getVariable())) {
                Symbol target = ASTHelpers.getSymbol(tree.getVariable());
                boolean field = target != null && target.getKind() == ElementKind.FIELD;
                check(tree.getExpression(), field ? "is kept in a field" : "is kept in an outer variable");
            }
            return super.visitAssignment(tree, null);
        }

        @Override
        public @Nullable Void visitMethodInvocation(MethodInvocationTree tree, @Nullable Void unused) {
            checkTask(tree, tree.getArguments());
            return super.visitMethodInvocation(tree, null);
        }

        @Override
        public @Nullable Void visitNewClass(NewClassTree tree, @Nullable Void unused) {
            checkTask(tree, tree.getArguments());
            return super.visitNewClass(tree, null);
        }

        private void checkTask(ExpressionTree call, List<? extends ExpressionTree> arguments) {
            if (Tasks.mayOutlive(call, section, state)) {
                arguments.forEach(argument -> check(argument, "is captured by a task that may outlive the section"));
            }
        }
    }
}
