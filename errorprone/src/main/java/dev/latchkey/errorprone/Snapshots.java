package dev.latchkey.errorprone;

import com.google.errorprone.VisitorState;
import com.google.errorprone.util.ASTHelpers;
import com.sun.source.tree.AssignmentTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.ConditionalExpressionTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.TreePath;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Symbol.MethodSymbol;
import com.sun.tools.javac.code.Type;
import java.util.ArrayList;
import java.util.List;
import javax.lang.model.element.ElementKind;
import org.jspecify.annotations.Nullable;

/** Recognizes values that nobody changes, although their type would allow it. */
final class Snapshots {
    private static final String FACTORIES =
            "of|ofEntries|copyOf|empty\\w+|singleton\\w*|nCopies|unmodifiable\\w+|toUnmodifiable\\w+";

    private Snapshots() {}

    /** Whether {@code expression} makes a collection that cannot be changed. */
    static boolean isFrozen(@Nullable Tree expression) {
        Tree tree = Source.bare(expression);
        if (tree instanceof ConditionalExpressionTree choice) {
            return isFrozen(choice.getTrueExpression()) && isFrozen(choice.getFalseExpression());
        }
        if (!(tree instanceof MethodInvocationTree call)
                || !(ASTHelpers.getSymbol(call.getMethodSelect()) instanceof MethodSymbol method)) {
            return false;
        }
        String owner = method.owner.name.toString();
        return (owner.matches("List|Set|Map|Collections|Collectors|Immutable\\w+")
                        && Source.isCalled(method, FACTORIES))
                || (owner.equals("Stream")
                        && (Source.isCalled(method, "toList")
                                || (Source.isCalled(method, "collect")
                                        && isFrozen(call.getArguments().get(0)))));
    }

    /** Whether a field only ever gets a frozen collection. A record without its source is trusted to see to that. */
    static boolean isCopied(Symbol field, VisitorState state) {
        if (!(Api.isA(field.type, "java.util.Collection", state) || Api.isA(field.type, "java.util.Map", state))
                || field.getKind() != ElementKind.FIELD) {
            return false;
        }
        ClassTree owner = Source.classOf(field, state);
        if (owner == null) {
            return field.owner.getKind() == ElementKind.RECORD;
        }
        List<ExpressionTree> values = new ArrayList<>(Source.valuesOf(field, owner));
        if (field.owner.getKind()
                == ElementKind.RECORD) { // A compact constructor assigns to the parameter of that name.
            Source.all(AssignmentTree.class, owner)
                    .filter(assigned -> Source.dotted(assigned.getVariable()).equals(field.name.toString()))
                    .forEach(assigned -> values.add(assigned.getExpression()));
        }
        return !values.isEmpty() && values.stream().allMatch(Snapshots::isFrozen);
    }

    /** Whether this file shows that the lock's value is frozen or replaced whole, and never changed in place. */
    static boolean isOnlyReplaced(@Nullable ExpressionTree lock, VisitorState state) {
        Symbol variable = Source.variable(lock);
        Type value = Api.valueType(lock);
        if (variable == null
                || value == null
                || value.getTypeArguments().stream()
                        .anyMatch(element -> Mutability.isMutable(element, state)
                                && !Api.isA(element, "java.util.Collection", state))) {
            return false;
        }
        TreePath file = Source.file(state);
        List<ExpressionTree> makers = Source.valuesOf(variable, file.getLeaf());
        List<Hold> holds = Source.paths(file)
                .flatMap(path -> Hold.at(path, state).stream())
                .filter(hold -> variable.equals(Source.variable(hold.lock())))
                .toList();
        boolean frozen = makers.stream().allMatch(maker -> isFrozen(valueGivenBy(maker)));
        return !makers.isEmpty()
                && (frozen || holds.stream().anyMatch(hold -> hold.replaces(state)))
                && holds.stream().noneMatch(hold -> Changes.firstIn(hold, state).isPresent());
    }

    /** The call that makes a lock, without the name that is given to it. */
    static @Nullable MethodInvocationTree factoryCall(@Nullable Tree maker) {
        if (!(Source.bare(maker) instanceof MethodInvocationTree call) || !Api.isOfOwner(ASTHelpers.getSymbol(call))) {
            return null;
        }
        return ASTHelpers.getSymbol(call).isStatic() ? call : factoryCall(ASTHelpers.getReceiver(call));
    }

    private static @Nullable Tree valueGivenBy(Tree maker) {
        MethodInvocationTree call = factoryCall(maker);
        return call == null ? null : Api.valueGivenTo(call);
    }
}
