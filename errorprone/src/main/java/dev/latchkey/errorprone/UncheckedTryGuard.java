package dev.latchkey.errorprone;

import com.google.errorprone.BugPattern;
import com.google.errorprone.VisitorState;
import com.google.errorprone.bugpatterns.BugChecker;
import com.google.errorprone.dataflow.nullnesspropagation.Nullness;
import com.google.errorprone.matchers.Description;
import com.google.errorprone.util.ASTHelpers;
import com.sun.source.tree.BinaryTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.MemberReferenceTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.TryTree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.TreePath;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Symbol.MethodSymbol;
import java.util.Objects;
import java.util.Set;

/**
 * Reports the guard of a try that is used where it may be null.
 *
 * <pre>{@code
 * try (var guard = names.tryLock()) {
 *     guard.get().clear(); // reported
 * }
 * }</pre>
 *
 * <p>It reports only under {@code -XepOpt:Latchkey:Strict=true}.
 *
 * @since 1.1
 */
@BugPattern(
        summary = "A try gives null when it does not get the lock. Test the guard for null before using it.",
        severity = BugPattern.SeverityLevel.ERROR,
        linkType = BugPattern.LinkType.NONE)
@SuppressWarnings("serial") // Never serialized.
public final class UncheckedTryGuard extends BugChecker implements BugChecker.MethodInvocationTreeMatcher {
    /** For Error Prone's service loader. */
    public UncheckedTryGuard() {}

    @Override
    public Description matchMethodInvocation(MethodInvocationTree tree, VisitorState state) {
        if (!Api.isStrict(state) || !mayFail(tree, state)) {
            return Description.NO_MATCH;
        }
        TreePath parent = state.getPath().getParentPath();
        if (parent.getLeaf() instanceof MemberSelectTree) {
            return describeMatch(tree);
        }
        if (!(parent.getLeaf() instanceof VariableTree declared)
                || !ASTHelpers.isConsideredFinal(ASTHelpers.getSymbol(declared))) {
            return Description.NO_MATCH;
        }
        Symbol guard = ASTHelpers.getSymbol(declared);
        boolean compared = false;
        for (TreePath use : Source.paths(parent.getParentPath())
                .filter(path ->
                        path.getLeaf() instanceof IdentifierTree && guard.equals(ASTHelpers.getSymbol(path.getLeaf())))
                .toList()) {
            Tree user = use.getParentPath().getLeaf();
            if (user instanceof MemberSelectTree || user instanceof MemberReferenceTree) {
                return compared && !isShownNullable(use, parent, state) ? Description.NO_MATCH : describeMatch(user);
            }
            if (user instanceof BinaryTree
                    && !(use.getParentPath().getParentPath().getLeaf() instanceof VariableTree)) {
                compared = true;
            } else if (!(user instanceof TryTree)) {
                break; // It is passed on, or tested in a way that is not followed.
            }
        }
        return Description.NO_MATCH;
    }

    private static boolean mayFail(MethodInvocationTree call, VisitorState state) {
        MethodSymbol method = ASTHelpers.getSymbol(call);
        return method.owner.getQualifiedName().toString().startsWith("dev.latchkey.")
                && Api.isAnyGuard(method.getReturnType(), state)
                && (Source.isCalled(method, "try.*")
                        || method.getParameters().stream()
                                .anyMatch(parameter -> Api.isA(parameter.type, "java.time.Duration", state)));
    }

    /** The analysis knows nothing of a variable inside a lambda that has captured it. */
    private static boolean isShownNullable(TreePath use, TreePath declaration, VisitorState state) {
        return Objects.equals(
                        ASTHelpers.findEnclosingNode(use, LambdaExpressionTree.class),
                        ASTHelpers.findEnclosingNode(declaration, LambdaExpressionTree.class))
                && Set.of(Nullness.NULLABLE, Nullness.NULL)
                        .contains(state.getNullnessAnalysis().getNullness(use, state.context));
    }
}
