package dev.latchkey.errorprone;

import com.google.errorprone.BugPattern;
import com.google.errorprone.VisitorState;
import com.google.errorprone.bugpatterns.BugChecker;
import com.google.errorprone.matchers.Description;
import com.google.errorprone.util.ASTHelpers;
import com.sun.source.tree.AssignmentTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.TryTree;
import com.sun.source.util.TreePath;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Symbol.MethodSymbol;
import java.util.List;
import javax.lang.model.element.ElementKind;

/**
 * Reports a mutable value that is put behind a lock, and then used through the reference that its creator kept.
 *
 * <pre>{@code
 * List<String> list = new ArrayList<>();
 * Mutex<List<String>> names = Mutex.of(list);
 * list.add("unguarded"); // reported
 * }</pre>
 *
 * <p>It reports only under {@code -XepOpt:Latchkey:Strict=true}.
 *
 * @since 1.1
 */
@BugPattern(
        summary =
                "This value has been put behind a lock, and this reference bypasses that. Go through the lock, or give the lock a copy.",
        severity = BugPattern.SeverityLevel.ERROR,
        linkType = BugPattern.LinkType.NONE)
@SuppressWarnings("serial") // Never serialized.
public final class GuardedValueAliased extends BugChecker implements BugChecker.MethodInvocationTreeMatcher {
    /** For Error Prone's service loader. */
    public GuardedValueAliased() {}

    @Override
    public Description matchMethodInvocation(MethodInvocationTree tree, VisitorState state) {
        if (!Api.isStrict(state) || tree.getArguments().isEmpty()) {
            return Description.NO_MATCH;
        }
        MethodSymbol method = ASTHelpers.getSymbol(tree);
        boolean throughGuard = Source.isCalled(method, "set")
                && !method.isStatic()
                && Api.isAnyGuard(ASTHelpers.getReceiverType(tree), state);
        if (!throughGuard
                && !(Api.isOfOwner(method) && Source.isCalled(method, "of(Named)?|padded|peaceful|replace"))) {
            return Description.NO_MATCH;
        }
        ExpressionTree given =
                throughGuard ? tree.getArguments().get(tree.getArguments().size() - 1) : Api.valueGivenTo(tree);
        Symbol value = Source.variable(given);
        TreePath file = Source.file(state);
        if (value == null || !Mutability.isMutable(value.type, state)) {
            return Description.NO_MATCH;
        }
        List<ExpressionTree> assigned = Source.valuesOf(value, file.getLeaf());
        boolean field = value.getKind() == ElementKind.FIELD;
        if ((field ? assigned.size() != 1 : !ASTHelpers.isConsideredFinal(value))
                || assigned.stream()
                        .anyMatch(made -> Snapshots.isFrozen(made)
                                || Api.isA(ASTHelpers.getType(made), "java.util.concurrent.ConcurrentMap", state))) {
            return Description.NO_MATCH;
        }
        Tree handOver = throughGuard ? ASTHelpers.findEnclosingNode(state.getPath(), TryTree.class) : tree;
        int end = state.getEndPosition(handOver == null ? tree : handOver);
        return Source.paths(file)
                .filter(use -> !use.getLeaf().equals(given)
                        && value.equals(Source.variable(use.getLeaf()))
                        && !use.getLeaf()
                                .equals(Source.targetOf(use.getParentPath().getLeaf())))
                .filter(use -> ASTHelpers.getStartPosition(use.getLeaf()) >= end
                        || isKept(use)
                        || (field && isInAnotherMethod(use, state)))
                .findFirst()
                .map(use -> describeMatch(use.getLeaf()))
                .orElse(Description.NO_MATCH);
    }

    private static boolean isKept(TreePath use) {
        return use.getParentPath().getLeaf() instanceof AssignmentTree assignment
                && Source.variable(assignment.getVariable()) instanceof Symbol.VarSymbol target
                && target.getKind() == ElementKind.FIELD;
    }

    private static boolean isInAnotherMethod(TreePath use, VisitorState state) {
        MethodTree method = ASTHelpers.findEnclosingNode(use, MethodTree.class);
        return method != null && !method.equals(state.findEnclosing(MethodTree.class));
    }
}
