package dev.latchkey.errorprone;

import com.google.errorprone.VisitorState;
import com.google.errorprone.util.ASTHelpers;
import com.sun.source.tree.ArrayAccessTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.MemberReferenceTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.Tree;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Symbol.MethodSymbol;
import com.sun.tools.javac.code.Type;
import java.util.Optional;
import java.util.stream.IntStream;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.Modifier;
import org.jspecify.annotations.Nullable;

/** Finds the places in some code that change a value in place. */
final class Changes {
    private static final String MUTATORS =
            "add(All|First|Last)?|put\\w*|remove\\w*|retainAll|clear|compute\\w*|merge|replace(All)?|sort|set(Value|Length|CharAt|Time)?|offer\\w*|poll\\w*|push|pop|append|insert|delete\\w*|reverse|flip|x?or|and(Not)?";
    private static final String STATIC_MUTATORS =
            "sort|parallelSort|shuffle|reverse|fill|swap|rotate|addAll|setAll|replaceAll";

    private final Reach reach;
    private final VisitorState state;

    private Changes(Reach reach, VisitorState state) {
        this.reach = reach;
        this.state = state;
    }

    static Optional<Tree> firstIn(Hold hold, VisitorState state) {
        Changes changes = new Changes(Reach.of(hold, state), state);
        if (hold.tree() instanceof MemberReferenceTree reference) {
            MethodSymbol method = ASTHelpers.getSymbol(reference);
            boolean changed = takesAsReceiver(reference)
                    ? changes.changesReceiver(method, Api.valueType(hold.lock()))
                    : changes.changesArgument(method, 0);
            return changed ? Optional.of(reference) : Optional.empty();
        }
        return Source.all(Tree.class, hold.tree()).filter(changes::isChange).findFirst();
    }

    /** Whether a reference such as {@code List::clear} gets its first argument as its receiver. */
    static boolean takesAsReceiver(MemberReferenceTree reference) {
        MethodSymbol method = ASTHelpers.getSymbol(reference);
        return !method.isStatic()
                && !method.isConstructor()
                && ASTHelpers.getSymbol(reference.getQualifierExpression()) instanceof Symbol.TypeSymbol;
    }

    private boolean isChange(Tree tree) {
        Tree target = Source.bare(Source.targetOf(tree));
        if (target != null) {
            Symbol variable = Source.variable(target);
            boolean plainField = variable != null
                    && variable.getKind() == ElementKind.FIELD
                    && !variable.getModifiers().contains(Modifier.VOLATILE);
            return (plainField || target instanceof ArrayAccessTree)
                    && reach.leadsTo(target instanceof MemberSelectTree field ? field.getExpression() : target);
        }
        if (tree instanceof MemberReferenceTree reference) {
            return reach.leadsTo(reference.getQualifierExpression())
                    && changesReceiver(
                            ASTHelpers.getSymbol(reference), ASTHelpers.getType(reference.getQualifierExpression()));
        }
        if (!(tree instanceof MethodInvocationTree call)) {
            return false;
        }
        MethodSymbol method = ASTHelpers.getSymbol(call);
        ExpressionTree receiver = ASTHelpers.getReceiver(call);
        if (reach.leadsTo(receiver)
                && (changesReceiver(method, ASTHelpers.getType(receiver))
                        || call.getArguments().stream().anyMatch(this::changesEach))) {
            return true;
        }
        return IntStream.range(0, call.getArguments().size())
                .anyMatch(i -> reach.leadsTo(call.getArguments().get(i)) && changesArgument(method, i));
    }

    private boolean changesEach(Tree function) {
        return function instanceof MemberReferenceTree reference
                && takesAsReceiver(reference)
                && changesReceiver(
                        ASTHelpers.getSymbol(reference), ASTHelpers.getType(reference.getQualifierExpression()));
    }

    private boolean changesReceiver(Symbol method, @Nullable Type receiver) {
        if (!Mutability.isLive(receiver, state)) {
            return false;
        }
        return Source.isFromJdk(method) ? Source.isCalled(method, MUTATORS) : changesInside(method, -1);
    }

    private boolean changesArgument(Symbol method, int index) {
        if (!Source.isFromJdk(method)) {
            return changesInside(method, index);
        }
        return Source.isCalled(method, "arraycopy")
                ? index == 2
                : index == 0
                        && ASTHelpers.isStatic(method)
                        && method.owner.name.toString().matches("Collections|Arrays")
                        && Source.isCalled(method, STATIC_MUTATORS);
    }

    private boolean changesInside(Symbol method, int index) {
        MethodTree source = Source.methodOf(method, state);
        if (source == null) {
            return index < 0 && Source.isCalled(method, "(set|add|put|remove|clear)([A-Z]\\w*)?");
        }
        Reach inner = method.getModifiers().contains(Modifier.SYNCHRONIZED) ? null : reach.inside(source, index);
        return inner != null && Api.contains(source.getBody(), new Changes(inner, state)::isChange);
    }
}
