// Finds one tree in another through the installed libvcpc. With Debian's libjna-java, run
// `java -cp /usr/share/java/jna.jar Match.java`.
import com.sun.jna.IntegerType;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.ByteByReference;
import com.sun.jna.ptr.PointerByReference;
import java.nio.charset.StandardCharsets;

public class Match {
    public static class Size extends IntegerType {
        private static final long serialVersionUID = 1;

        public Size() { this(0); }
        public Size(long value) { super(Native.SIZE_T_SIZE, value, true); }
    }

    interface Vcpc extends Library {
        int RELATION_SUBTREE = 0;

        int vcpc_tree_parse(byte[] text, Size length, Pointer options, PointerByReference out, PointerByReference error);
        Size vcpc_tree_size(Pointer tree);
        void vcpc_tree_free(Pointer tree);
        // C's bool is one byte, where JNA's boolean is four.
        int vcpc_match(Pointer pattern, Pointer host, int relation, Pointer options, ByteByReference found, int[] map,
                       Size capacity, PointerByReference error);
        Pointer vcpc_error_message(Pointer error);
        void vcpc_error_free(Pointer error);
    }

    static final Vcpc VCPC = Native.load("libvcpc.so.1", Vcpc.class);

    static void check(int status, PointerByReference error) {
        if (status == 0) return;
        String message = VCPC.vcpc_error_message(error.getValue()).getString(0, "UTF-8");
        VCPC.vcpc_error_free(error.getValue());
        throw new IllegalArgumentException(message);
    }

    static class Tree implements AutoCloseable {
        private Pointer handle;

        Tree(String text) {
            byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
            PointerByReference out = new PointerByReference(), error = new PointerByReference();
            check(VCPC.vcpc_tree_parse(bytes, new Size(bytes.length), null, out, error), error);
            handle = out.getValue();
        }

        int[] findIn(Tree host) {
            int[] map = new int[VCPC.vcpc_tree_size(handle).intValue()];
            ByteByReference found = new ByteByReference();
            PointerByReference error = new PointerByReference();
            check(VCPC.vcpc_match(handle, host.handle, Vcpc.RELATION_SUBTREE, null, found, map, new Size(map.length), error), error);
            return found.getValue() != 0 ? map : null;
        }

        @Override
        public void close() {
            VCPC.vcpc_tree_free(handle);
            handle = null;
        }
    }

    public static void main(String[] arguments) {
        try (Tree pattern = new Tree("{a{b}}"); Tree host = new Tree("{r{a{c}{b}}}")) {
            int[] map = pattern.findIn(host);
            System.out.println("map: " + map[0] + " " + map[1]);
            new Tree("{a").close();
        } catch (IllegalArgumentException error) {
            System.out.println("error: " + error.getMessage());
        }
    }
}
