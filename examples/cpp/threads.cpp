// Usage: threads ROWS COLUMNS <noisy.rgb >clean.rgb
// Denoises a raw 8-bit RGB frame on several threads. Its rows are padded, as a camera's are.
#include <algorithm>
#include <future>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include <vecfilt.h>

static void check(vf_status status)
{
    if (status != VF_OK)
        throw std::runtime_error(vf_status_text(status));
}

static void denoise(const vf_image &in, const vf_image &out)
{
    vf_plan *plan;
    check(vf_plan_clean(nullptr, &in, &plan));
    const std::unique_ptr<vf_plan, decltype(&vf_free_plan)> owner(plan, vf_free_plan);

    const ptrdiff_t rows = in.shape[VF_ROWS], columns = in.shape[VF_COLUMNS];
    std::vector<std::future<vf_status>> bands;
    for (ptrdiff_t top = 0; top < rows; top += VF_DENOISE_TILE) {
        const vf_region band = {{0, top, 0}, {1, std::min(top + VF_DENOISE_TILE, rows), columns}};
        const auto run = [=] { return vf_run(plan, &band, &out, nullptr); };
        bands.push_back(std::async(std::launch::async, run));
    }
    for (auto &band : bands)
        check(band.get());
    if (const unsigned doubts = vf_plan_doubts(plan))
        std::cerr << "threads: " << vf_doubt_text(doubts) << '\n';
}

int main(int count, char **arguments)
try {
    if (count != 3)
        throw std::runtime_error("give ROWS COLUMNS");
    const ptrdiff_t rows = std::stoi(arguments[1]), columns = std::stoi(arguments[2]);
    const ptrdiff_t pitch = (3 * columns + 63) / 64 * 64;
    std::vector<char> pixels(rows * pitch), result(rows * columns * 3);
    for (ptrdiff_t row = 0; row < rows; row++)
        if (!std::cin.read(&pixels[row * pitch], 3 * columns))
            throw std::runtime_error("the input ends within the frame");

    vf_image in = vf_wrap(pixels.data(), VF_UINT8, rows, columns, 3);
    in.strides[VF_ROWS] = pitch;
    denoise(in, vf_wrap(result.data(), VF_UINT8, rows, columns, 3));
    if (!std::cout.write(result.data(), result.size()).flush())
        throw std::runtime_error("cannot write the output");
} catch (const std::exception &error) {
    std::cerr << "threads: " << error.what() << '\n';
    return 1;
}
