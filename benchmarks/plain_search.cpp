// The baseline of the Diophantine search: every candidate is tried in big integers.
// Arguments: step, offset, the number of positive terms, their sum, and the starts of the table.
// It prints the number of solutions.
#include <gmpxx.h>

#include <iostream>
#include <vector>

static long step, offset, solutions;
static std::vector<long> starts;

static bool is_gap(const mpz_class &gap) {
    mpz_class square = gap + offset, root = sqrt(square);
    if (root * root != square) return false;
    for (long start : starts)
        if (root % step == start) return true;
    return false;
}

static void descend(int left, const mpq_class &rest, const mpz_class &least) {
    const mpz_class &a = rest.get_num(), &b = rest.get_den();
    if (left == 1) {
        solutions += a == 1 && b >= least && is_gap(b);
        return;
    }
    mpz_class low = b / a + 1, gap, above, below;
    if (low < least) low = least;
    mpz_class first = sqrt(low + offset - 1) + 1, last = sqrt(left * b / a + offset);
    for (long start : starts) {
        for (mpz_class root = first + ((start - first) % step + step) % step; root <= last; root += step) {
            gap = root * root, gap -= offset;
            if (left > 2) {
                descend(left - 1, rest - mpq_class(1, gap), gap);
                continue;
            }
            above = b * gap, below = a * gap, below -= b;
            if (mpz_divisible_p(above.get_mpz_t(), below.get_mpz_t())) solutions += is_gap(above / below);
        }
    }
}

int main(int count, char **arguments) {
    step = std::stol(arguments[1]), offset = std::stol(arguments[2]);
    for (int j = 5; j < count; j++) starts.push_back(std::stol(arguments[j]));
    descend(std::stoi(arguments[3]), mpq_class(arguments[4]), 1);
    std::cout << solutions << "\n";
}
