package dev.latchkey.errorprone;

import static com.google.errorprone.matchers.Matchers.anyOf;
import static com.google.errorprone.matchers.Matchers.instanceMethod;
import static com.google.errorprone.matchers.Matchers.staticMethod;

import com.google.errorprone.VisitorState;
import com.google.errorprone.matchers.Matcher;
import com.google.errorprone.util.ASTHelpers;
import com.sun.source.tree.ArrayAccessTree;
import com.sun.source.tree.ConditionalExpressionTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.MemberReferenceTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.NewClassTree;
import com.sun.source.tree.ParenthesizedTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.TypeCastTree;
import com.sun.source.tree.VariableTree;
import com.sun.tools.javac.code.Symbol;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One critical section: which of its expressions are the guarded value, and what is declared inside it. */
final class Section {
    /** Calls whose result is a window on their receiver. */
    private static final Matcher<ExpressionTree> VIEW = instanceMethod()
            .onDescendantOfAny("java.util.Collection", "java.util.Map")
            .namedAnyOf(
                    "keySet",
                    "values",
                    "entrySet",
                    "subList",
                    "subMap",
                    "headMap",
                    "tailMap",
                    "subSet",
                    "headSet",
                    "tailSet",
                    "reversed",
                    "iterator",
                    "listIterator",
                    "stream");

    /** Calls whose result is a window on their first argument. */
    private static final Matcher<ExpressionTree> WRAPPER = anyOf(
            staticMethod()
                    .onClass("java.util.Collections")
                    .withNameMatching(java.util.regex.Pattern.compile("unmodifiable.*")),
            staticMethod().onClass("java.util.Optional").namedAnyOf("of", "ofNullable"),
            staticMethod().onClass("java.util.Objects").named("requireNonNull"));

    final Tree tree;
    private final VisitorState state;
    private final Set<Symbol> guards;
    private final Set<Symbol> aliases = new HashSet<>();

    Section(Tree tree, Set<Symbol> guards, VisitorState state) {
        this.tree = tree;
        this.guards = guards;
        this.state = state;
    }

    /** Follows a variable from here on, if nothing else is ever assigned to it. */
    void addAlias(Symbol variable) {
        if (ASTHelpers.isConsideredFinal(variable)) {
            aliases.add(variable);
        }
    }

    boolean declares(@Nullable Symbol variable) {
        return Api.contains(
                tree,
                each -> each instanceof VariableTree declared
                        && ASTHelpers.getSymbol(declared).equals(variable));
    }

    /** Whether {@code place} lives outside. In a.b[i].c, what matters is where a lives. */
    boolean isOutside(@Nullable ExpressionTree place) {
        ExpressionTree root = place;
        while (root instanceof MemberSelectTree || root instanceof ArrayAccessTree) {
            root = root instanceof MemberSelectTree field
                    ? field.getExpression()
                    : ((ArrayAccessTree) root).getExpression();
        }
        return root instanceof IdentifierTree && !declares(ASTHelpers.getSymbol(root));
    }

    /** Whether {@code expression} is the mutable value, a view of it, or code that has captured one of those. */
    boolean exposes(@Nullable Tree expression) {
        if (expression instanceof ParenthesizedTree parenthesized) {
            return exposes(parenthesized.getExpression());
        }
        if (expression instanceof TypeCastTree cast) {
            return exposes(cast.getExpression());
        }
        if (expression instanceof ConditionalExpressionTree choice) {
            return exposes(choice.getTrueExpression()) || exposes(choice.getFalseExpression());
        }
        if (expression instanceof IdentifierTree name) {
            return aliases.contains(ASTHelpers.getSymbol(name));
        }
        if (expression instanceof MemberReferenceTree reference) {
            return exposes(reference.getQualifierExpression());
        }
        if (expression instanceof LambdaExpressionTree lambda) {
            return captures(lambda);
        }
        if (expression instanceof NewClassTree creation) {
            return creation.getClassBody() != null && captures(creation.getClassBody());
        }
        return expression instanceof MethodInvocationTree call && exposesCall(call);
    }

    private boolean exposesCall(MethodInvocationTree call) {
        if (Api.GUARD_GET.matches(call, state)) {
            ExpressionTree receiver = ASTHelpers.getReceiver(call);
            return receiver != null
                    && guards.contains(ASTHelpers.getSymbol(receiver))
                    && Mutability.isMutable(ASTHelpers.getType(call), state);
        }
        return (VIEW.matches(call, state) && exposes(ASTHelpers.getReceiver(call)))
                || (WRAPPER.matches(call, state) && exposes(call.getArguments().get(0)));
    }

    private boolean captures(Tree code) {
        return Api.contains(code, each -> each instanceof IdentifierTree && exposes(each));
    }
}
