# Makes one program of the manual's C++ blocks: their includes, then the rest as main().
/^```/ { inside = $0 == "```cpp"; next }
inside && /^#include/ { print; next }
inside { body = body $0 "\n" }
END { printf "int main()\n{\n%s}\n", body }
