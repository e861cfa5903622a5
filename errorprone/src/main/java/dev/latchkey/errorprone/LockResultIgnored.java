package dev.latchkey.errorprone;

import com.google.errorprone.BugPattern;
import com.google.errorprone.VisitorState;
import com.google.errorprone.bugpatterns.BugChecker;
import com.google.errorprone.matchers.Description;
import com.google.errorprone.util.ASTHelpers;
import com.sun.source.tree.ExpressionStatementTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.MemberReferenceTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.TreePath;
import com.sun.tools.javac.code.Symbol.MethodSymbol;
import com.sun.tools.javac.code.Type;
import javax.lang.model.type.TypeKind;
import org.jspecify.annotations.Nullable;

/**
 * Reports a new value that {@code with} computes and nobody keeps, where {@code update} was meant.
 *
 * <pre>{@code
 * count.with(n -> n + 1); // reported
 * count.update(n -> n + 1);
 * }</pre>
 *
 * <p>It reports only under {@code -XepOpt:Latchkey:Strict=true}.
 *
 * @since 1.1
 */
@BugPattern(
        summary =
                "This computes a new value and drops it, so the guarded value stays as it was. Use update to replace it.",
        severity = BugPattern.SeverityLevel.ERROR,
        linkType = BugPattern.LinkType.NONE)
@SuppressWarnings("serial") // Never serialized.
public final class LockResultIgnored extends BugChecker implements BugChecker.MethodInvocationTreeMatcher {
    /** For Error Prone's service loader. */
    public LockResultIgnored() {}

    @Override
    public Description matchMethodInvocation(MethodInvocationTree tree, VisitorState state) {
        boolean found = Api.isStrict(state)
                && Source.isCalled(ASTHelpers.getSymbol(tree), "with.*|tryWith")
                && isDropped(state.getPath(), state)
                && Hold.at(state.getPath(), state).stream()
                        .anyMatch(hold -> makesNewValue(hold, state)
                                && Changes.firstIn(hold, state).isEmpty());
        return found ? describeMatch(tree) : Description.NO_MATCH;
    }

    static boolean isDropped(TreePath call, VisitorState state) {
        Tree parent = call.getParentPath().getLeaf();
        Type function = parent instanceof LambdaExpressionTree ? ASTHelpers.getType(parent) : null;
        return parent instanceof ExpressionStatementTree
                || (function != null
                        && state.getTypes()
                                        .findDescriptorType(function)
                                        .getReturnType()
                                        .getKind()
                                == TypeKind.VOID);
    }

    private static boolean makesNewValue(Hold hold, VisitorState state) {
        Type value = Api.valueType(hold.lock());
        if (value == null || ASTHelpers.isSameType(value, state.getSymtab().objectType, state)) {
            return false;
        }
        if (hold.tree() instanceof MemberReferenceTree reference) {
            MethodSymbol method = ASTHelpers.getSymbol(reference);
            return fits(method.isConstructor() ? method.owner.type : method.getReturnType(), value, state);
        }
        return hold.tree() instanceof LambdaExpressionTree lambda
                && Source.results(lambda.getBody()).stream()
                        .anyMatch(result -> result.getKind() != Tree.Kind.NULL_LITERAL
                                && !hold.isValue(result)
                                && Source.targetOf(result) == null
                                && fits(ASTHelpers.getType(result), value, state));
    }

    private static boolean fits(@Nullable Type result, Type value, VisitorState state) {
        return result != null
                && result.getKind() != TypeKind.VOID
                && ASTHelpers.isSubtype(state.getTypes().boxedTypeOrType(result), value, state);
    }
}
