package dev.latchkey.errorprone;

import com.google.errorprone.BugPattern;
import com.google.errorprone.VisitorState;
import com.google.errorprone.bugpatterns.BugChecker;
import com.google.errorprone.matchers.Description;
import com.google.errorprone.util.ASTHelpers;
import com.sun.source.tree.AssignmentTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.Tree;
import com.sun.tools.javac.code.Symbol;

/**
 * Reports a lambda that assigns to the guarded value's parameter, which changes nothing in the lock.
 *
 * <pre>{@code
 * count.run(n -> n = n + 1); // reported
 * count.update(n -> n + 1);
 * }</pre>
 */
@BugPattern(
        summary =
                "Assigning to the lambda's parameter does not change the guarded value. Use update(value -> newValue),"
                        + " or a new local variable. If it is meant, add @SuppressWarnings(\"LockLambdaAssignsParameter\").",
        severity = BugPattern.SeverityLevel.ERROR,
        linkType = BugPattern.LinkType.NONE)
@SuppressWarnings("serial") // Never serialized.
public final class LockLambdaAssignsParameter extends BugChecker implements BugChecker.MethodInvocationTreeMatcher {
    /** For Error Prone's service loader. */
    public LockLambdaAssignsParameter() {}

    @Override
    public Description matchMethodInvocation(MethodInvocationTree tree, VisitorState state) {
        return Api.lentTo(tree, state)
                .filter(LockLambdaAssignsParameter::assignsParameter)
                .map(this::describeMatch)
                .orElse(Description.NO_MATCH);
    }

    private static boolean assignsParameter(LambdaExpressionTree lambda) {
        Symbol parameter = ASTHelpers.getSymbol(lambda.getParameters().get(0));
        return Api.contains(lambda.getBody(), each -> {
            ExpressionTree target = Source.targetOf(each);
            return target != null
                    && parameter.equals(ASTHelpers.getSymbol(ASTHelpers.stripParentheses(target)))
                    && !walks(each, parameter);
        });
    }

    /** Whether this is {@code node = node.next}, which uses the parameter as a cursor. */
    private static boolean walks(Tree tree, Symbol parameter) {
        return tree instanceof AssignmentTree assignment
                && assignment.getExpression() instanceof MemberSelectTree field
                && parameter.equals(ASTHelpers.getSymbol(field.getExpression()));
    }
}
