// libvcpc for C++17: vcpc.h with ownership, exceptions and containers. vcpc.h documents what each call does.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Trees, corpora, queries and their answers are immutable, so copies share one handle and threads may share
// them. A failed call throws vcpc::Error, or whatever a callback threw. A callback may
// change or destroy any of these objects, its own Options included, but not the call's strings and ranges.
//
// Where exceptions are off, a failed call prints its message and aborts. A program that must recover makes the C
// call instead, on the handle that `get()` gives.
#ifndef VCPC_HPP
#define VCPC_HPP

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <numeric>
#include <optional>
#include <ostream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "vcpc.h"

#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
#define VCPC_HPP_THROWS
#endif

namespace vcpc {

using Numbers = std::vector<uint32_t>;
using Bytes = std::vector<uint8_t>;
using Labels = std::vector<std::string>;
using Texts = std::vector<std::string>;
/// Each attribute's name, and its value on every vertex.
using Attributes = std::vector<std::pair<std::string, Texts>>;

enum class Relation : vcpc_relation { subtree, ordered, rooted, complete, unrooted, topological, minor, canonical = ordered };
enum class Limit : vcpc_limit { work, memory, input, label, results };
enum class Format : vcpc_format { automatic, bracket, newick, json, sexpr, conllu, csv, nexus, iupac, swc, document, xml, trace, svg };
enum class Orphans : vcpc_orphans { automatic, error, root };
enum class Coloring : vcpc_coloring { all, leaves, inner, shape };
enum class Topology : vcpc_topology { none, rooted, unrooted };
enum class Field : vcpc_field { label, id, parent, tree, children, source, target, weight, graph, merge, trees };
enum class Frequent : vcpc_frequent { all, closed, maximal };
enum class Measure : vcpc_measure { edit, subtree, rooted, unrooted, rf, rf_rooted };
enum class Siblings : vcpc_siblings { unordered, written };
enum class EditKind : uint32_t { deletion, insertion, relabelling, attribute };
enum class Unit : vcpc_unit { sites, occurrences, maps };

inline constexpr uint32_t none = VCPC_NONE;

class Tree;

/// VCPC_VERSION as the loaded library has it.
[[nodiscard]] inline uint32_t version() noexcept { return vcpc_version(); }

/// What a failed call throws, and what a warning is. `what()` names the cause and the place.
class Error : public std::runtime_error {
  public:
    explicit Error(const vcpc_error *error)
        : Error(vcpc_error_status(error), vcpc_error_message(error), vcpc_error_line(error), vcpc_error_column(error)) {}
    Error(vcpc_status status, const char *message, uint64_t line = 0, uint64_t column = 0)
        : std::runtime_error(message), status_(status), line_(line), column_(column) {}

    /// One of VCPC_ERROR_*.
    [[nodiscard]] vcpc_status status() const noexcept { return status_; }
    [[nodiscard]] const char *status_name() const noexcept { return vcpc_status_name(status_); }
    /// The line of an error in text, counting from 1; otherwise 0.
    [[nodiscard]] uint64_t line() const noexcept { return line_; }
    /// Its column, likewise.
    [[nodiscard]] uint64_t column() const noexcept { return column_; }

  private:
    vcpc_status status_;
    uint64_t line_, column_;
};

namespace detail {

/// What a callback threw, on its way round the C library. Callbacks run on the calling thread.
inline thread_local std::exception_ptr thrown;

#ifdef VCPC_HPP_THROWS
[[noreturn]] inline void fail(const Error &error) { throw error; }

/// Runs a callback, and keeps what it throws until the C call has returned.
template <typename Callback> bool shield(Callback callback) {
    try {
        return callback();
    } catch (...) {
        thrown = std::current_exception();
        return false;
    }
}
#else
[[noreturn]] inline void fail(const Error &error) {
    std::fprintf(stderr, "vcpc: %s\n", error.what());
    std::abort();
}

template <typename Callback> bool shield(Callback callback) { return callback(); }
#endif

inline void require(bool holds, const char *otherwise) {
    if (!holds) fail(Error(VCPC_ERROR_BAD_ARGUMENT, otherwise));
}

using std::begin;
template <typename Range> using ItemOf = std::decay_t<decltype(*begin(std::declval<Range &>()))>;

template <typename Range, typename = void> inline constexpr bool is_range = false;
template <typename Range> inline constexpr bool is_range<Range, std::void_t<ItemOf<Range>>> = true;

/// Whether an item of a range can stand for a `T`. A mask or a text is no list of numbers, and a C handle is no Tree.
template <typename T, typename Item> constexpr bool converts() {
    if (std::is_same_v<Item, bool>) return false;
    if (std::is_same_v<Item, char> || std::is_same_v<Item, std::byte>) return std::is_same_v<T, uint8_t>;
    if (std::is_integral_v<T>) return std::is_integral_v<Item>;
    return std::is_convertible_v<Item, T> || (std::is_same_v<T, std::string> && std::is_convertible_v<Item, std::string_view>);
}

/// Whether a range has items of just this type, side by side in memory.
template <typename T, typename Range, typename = void> inline constexpr bool is_array_of = false;
template <typename T, typename Range>
inline constexpr bool is_array_of<T, Range, std::void_t<decltype(std::data(std::declval<Range &>()) + std::size(std::declval<Range &>()))>> =
    std::is_same_v<ItemOf<Range>, T>;

template <typename T> bool is_negative([[maybe_unused]] T number) {
    if constexpr (std::is_signed_v<T>) return number < 0;
    else return false;
}

/// A number must keep its value, except that -1 is `none`, and that a byte may be of any type.
template <typename T, typename Item> T convert(const Item &item) {
    constexpr bool are_bytes = sizeof(T) == 1 && sizeof(Item) == 1;
    if constexpr (std::is_integral_v<T> && std::is_integral_v<Item> && !are_bytes) {
        const T value = static_cast<T>(item);
        const bool is_none = std::is_same_v<T, uint32_t> && item == static_cast<Item>(-1);
        require(is_none || (static_cast<Item>(value) == item && is_negative(value) == is_negative(item)), "a number is out of range");
    }
    return static_cast<T>(item);
}

} // namespace detail

/// A parameter that takes items in braces, a vector, a span, an array or any other range. Numbers may be of any integer type if
/// they fit, and -1 is `none`. An array of `T` itself is not copied, so do not keep a ListOf.
template <typename T> class ListOf {
  public:
    ListOf() = default;
    ListOf(std::initializer_list<T> items) : copy_(items) {}
    template <typename Range, typename = std::enable_if_t<detail::converts<T, detail::ItemOf<Range>>()>> ListOf(Range &&range) {
        if constexpr (detail::is_array_of<T, Range>) lent_ = std::data(range), lent_size_ = std::size(range);
        else for (auto &&item : range) copy_.push_back(detail::convert<T>(item));
    }
    // The other ways in which a vector parameter can be given.
    ListOf(size_t count, const T &item) : copy_(count, item) {}
    template <typename Iterator, typename = typename std::iterator_traits<Iterator>::iterator_category>
    ListOf(Iterator first, Iterator last) : copy_(first, last) {}
    template <typename Other, typename = std::enable_if_t<std::is_convertible_v<Other, std::vector<T>>>>
    ListOf(Other &&other, std::enable_if_t<!detail::is_range<Other>, int> = 0) {
        std::vector<T> items = std::forward<Other>(other);
        copy_.swap(items);
    }

    const T *data() const noexcept { return lent_ ? lent_ : copy_.data(); }
    size_t size() const noexcept { return lent_ ? lent_size_ : copy_.size(); }
    bool empty() const noexcept { return size() == 0; }
    const T *begin() const noexcept { return data(); }
    const T *end() const noexcept { return data() + size(); }

  private:
    const T *lent_ = nullptr;
    size_t lent_size_ = 0;
    std::vector<T> copy_;
};

namespace detail {

template <typename T, void (*Free)(T *)> struct Deleter {
    void operator()(T *handle) const noexcept { Free(handle); }
};
template <typename T, void (*Free)(T *)> using Unique = std::unique_ptr<T, Deleter<T, Free>>;

using Progress = std::function<bool(uint64_t, uint64_t)>;
using Warning = std::function<bool(const Error &)>;

/// What an Options owns.
struct Settings {
    Unique<vcpc_options, vcpc_options_free> handle;
    std::shared_ptr<Progress> progress;
    std::shared_ptr<Warning> warning;
};

/// Options on their way to one or more C calls. If a callback could destroy them, this keeps them alive.
struct LentOptions {
    const vcpc_options *handle;
    std::shared_ptr<const Settings> kept;
};

/// Options during one C call, which goes on running its callbacks even if those have been replaced.
struct RunningOptions {
    const vcpc_options *handle;
    std::shared_ptr<Progress> progress;
    std::shared_ptr<Warning> warning;

    operator const vcpc_options *() const noexcept { return handle; }
};

template <typename T> T for_c(T argument) { return argument; }
inline RunningOptions for_c(const LentOptions &lent) {
    return {lent.handle, lent.kept ? lent.kept->progress : nullptr, lent.kept ? lent.kept->warning : nullptr};
}

using OwnedError = Unique<vcpc_error, vcpc_error_free>;

template <typename Function, typename... Arguments> OwnedError attempt(Function function, Arguments... arguments) {
    vcpc_error *error = nullptr;
    function(for_c(arguments)..., &error);
    return OwnedError(error);
}

[[noreturn]] inline void fail(const OwnedError &error) {
    if (thrown) std::rethrow_exception(std::exchange(thrown, nullptr));
    fail(Error(error.get()));
}

template <typename Function, typename... Arguments> void call(Function function, Arguments... arguments) {
    if (const OwnedError error = attempt(function, arguments...)) fail(error);
}

/// For a call whose last output is one value.
template <typename T, typename Function, typename... Arguments> T get(Function function, Arguments... arguments) {
    T value{};
    call(function, arguments..., &value);
    return value;
}

/// For a call that fills an array of known length.
template <typename T = uint32_t, typename Function, typename... Arguments>
std::vector<T> fill(size_t length, Function function, Arguments... arguments) {
    std::vector<T> items(length);
    call(function, arguments..., items.data(), length);
    return items;
}

/// For a call that reports a length of at most `most`.
template <typename Container, typename Function, typename... Arguments>
Container at_most(size_t most, Function function, Arguments... arguments) {
    // Left uninitialised, since a search may need little of it.
    std::unique_ptr<typename Container::value_type[]> items(new typename Container::value_type[most + 1]);
    return Container(items.get(), items.get() + get<size_t>(function, arguments..., items.get(), most + 1));
}

/// For a call whose length is not known. Most answers are short, and take one call.
template <typename Container, typename Function, typename... Arguments>
Container ask(Function function, Arguments... arguments) {
    typename Container::value_type guess[256];
    size_t length = 0;
    const OwnedError error = attempt(function, arguments..., guess + 0, std::size(guess), &length);
    if (!error) return Container(guess, guess + length);
    if (vcpc_error_status(error.get()) != VCPC_ERROR_BUFFER_TOO_SMALL) fail(error);
    return at_most<Container>(vcpc_error_needed(error.get()), function, arguments...);
}

/// For a call that writes `count` strings back to back, with their offsets.
template <typename Container, typename Function, typename... Arguments>
std::vector<Container> ask_list(size_t count, Function function, Arguments... arguments) {
    std::vector<uint64_t> offsets(count + 1);
    const auto joined = ask<Container>(function, arguments..., offsets.data(), offsets.size());
    std::vector<Container> all;
    for (size_t i = 0; i < count; i++) all.emplace_back(joined.data() + offsets[i], joined.data() + offsets[i + 1]);
    return all;
}

/// For a call that hands out a text.
template <typename Container = std::string, typename Function, typename... Arguments>
Container take(Function function, Arguments... arguments) {
    const Unique<vcpc_text, vcpc_text_free> text(get<vcpc_text *>(function, arguments...));
    return Container(vcpc_text_data(text.get()), vcpc_text_data(text.get()) + vcpc_text_length(text.get()));
}

/// For a call that hands out a table.
struct Table {
    Unique<vcpc_table, vcpc_table_free> handle;

    template <typename Function, typename... Arguments>
    explicit Table(Function function, Arguments... arguments) : handle(get<vcpc_table *>(function, arguments...)) {}
    Numbers operator[](vcpc_column column) const {
        const uint32_t *first = vcpc_table_data(handle.get(), column);
        return Numbers(first, first + vcpc_table_length(handle.get(), column));
    }
};

/// For a call that says whether it found a map.
template <typename Function, typename... Arguments>
std::optional<Numbers> find_map(size_t size, Function function, Arguments... arguments) {
    Numbers map(size);
    bool found = false;
    call(function, arguments..., &found, map.data(), size);
    return found ? std::optional<Numbers>(std::move(map)) : std::nullopt;
}

inline size_t count_of(uint64_t count) {
    if (size_t(count) != count) fail(Error(VCPC_ERROR_OUT_OF_MEMORY, "there are too many items to hold"));
    return size_t(count);
}

/// No colours stand for all 0.
inline const uint32_t *colors_for(size_t size, const ListOf<uint32_t> &colors) {
    require(colors.empty() || colors.size() == size, "there must be a colour for each vertex, or none");
    return colors.empty() ? nullptr : colors.data();
}

inline const char *c_string(const std::string &text) {
    require(text.find('\0') == std::string::npos, "a name or a path holds a NUL");
    return text.c_str();
}

struct LabelTable {
    std::vector<const char *> texts;
    std::vector<size_t> lengths;

    explicit LabelTable(const ListOf<std::string> &labels = {}) { add(labels); }
    void add(const ListOf<std::string> &labels) {
        for (const auto &label : labels) texts.push_back(label.data()), lengths.push_back(label.size());
    }
};

inline std::vector<const char *> c_strings(const ListOf<std::string> &texts) {
    std::vector<const char *> all;
    for (const auto &text : texts) all.push_back(c_string(text));
    return all;
}

/// The handles of a range of trees or queries, as C takes a list of them.
template <typename T, typename Range> std::vector<T *> handles(const Range &range) {
    std::vector<T *> all;
    for (const auto &item : range) all.push_back(const_cast<T *>(item.get()));
    return all;
}

struct AttributeTable {
    std::vector<const char *> names;
    LabelTable values;

    AttributeTable(const Attributes &attributes, size_t size) {
        for (const auto &[name, column] : attributes) {
            require(column.size() == size, "an attribute must have a value for each vertex");
            names.push_back(c_string(name)), values.add(column);
        }
    }
};

template <typename T, void (*Free)(T *)> class Shared {
  public:
    /// Takes ownership of a handle from the C interface.
    explicit Shared(T *handle) : handle_(handle, Free) {}
    /// The handle, for the C interface. It is NULL after a move.
    const T *get() const noexcept { return handle_.get(); }

  private:
    std::shared_ptr<T> handle_;
};

/// An input iterator over what a function returns, until it returns nothing.
template <typename T> class Pulling {
  public:
    using iterator_category = std::input_iterator_tag;
    using value_type = T;
    using difference_type = std::ptrdiff_t;
    using pointer = const T *;
    using reference = const T &;

    Pulling() = default;
    explicit Pulling(std::function<std::optional<T>()> next) : next_(std::move(next)), item_(next_()) {}
    const T &operator*() const { return *item_; }
    const T *operator->() const { return &*item_; }
    Pulling &operator++() { return item_ = next_(), *this; }
    Pulling operator++(int) {
        Pulling before = *this;
        return ++*this, before;
    }
    bool operator==(const Pulling &other) const { return item_.has_value() == other.item_.has_value(); }
    bool operator!=(const Pulling &other) const { return !(*this == other); }

  private:
    std::function<std::optional<T>()> next_;
    std::optional<T> item_;
};

/// An item of a list, and the one that an iterator is on. Only TreesOf makes a difference between them.
template <typename List> auto item_of(const List *list, size_t index) { return (*list)[index]; }
template <typename List> auto item_under(const List *list, size_t index) { return (*list)[index]; }

/// A random-access iterator over the items of its owner. Each item is made when it is asked for.
template <typename T, typename Owner> class Counting {
  public:
    using iterator_category = std::random_access_iterator_tag;
    using value_type = T;
    using difference_type = std::ptrdiff_t;
    // Constant, so that `for (auto &item : range)` binds to it.
    using reference = const T;
    struct pointer {
        T item;
        const T *operator->() const noexcept { return &item; }
    };

    Counting() = default;
    Counting(Owner owner, size_t at) : owner_(std::move(owner)), at_(static_cast<difference_type>(at)) {}
    reference operator[](difference_type steps) const { return item_of(owner_, static_cast<size_t>(at_ + steps)); }
    reference operator*() const { return item_under(owner_, static_cast<size_t>(at_)); }
    pointer operator->() const { return {**this}; }
    Counting &operator+=(difference_type steps) { return at_ += steps, *this; }
    Counting &operator-=(difference_type steps) { return at_ -= steps, *this; }
    Counting &operator++() { return *this += 1; }
    Counting &operator--() { return *this -= 1; }
    Counting operator++(int) { return std::exchange(*this, *this + 1); }
    Counting operator--(int) { return std::exchange(*this, *this - 1); }
    friend Counting operator+(Counting from, difference_type steps) { return from += steps; }
    friend Counting operator+(difference_type steps, Counting from) { return from += steps; }
    friend Counting operator-(Counting from, difference_type steps) { return from -= steps; }
    friend difference_type operator-(const Counting &a, const Counting &b) { return a.at_ - b.at_; }
    friend bool operator==(const Counting &a, const Counting &b) { return a.at_ == b.at_; }
    friend bool operator!=(const Counting &a, const Counting &b) { return a.at_ != b.at_; }
    friend bool operator<(const Counting &a, const Counting &b) { return a.at_ < b.at_; }
    friend bool operator<=(const Counting &a, const Counting &b) { return a.at_ <= b.at_; }
    friend bool operator>(const Counting &a, const Counting &b) { return a.at_ > b.at_; }
    friend bool operator>=(const Counting &a, const Counting &b) { return a.at_ >= b.at_; }

  private:
    Owner owner_{};
    difference_type at_ = 0;
};

} // namespace detail

/// Optional settings, set in a chain: `Options().threads(2).wildcard("*")`.
class Options {
  public:
    /// Told (done, total) on the calling thread. Returning false, or throwing, ends the call.
    using Progress = detail::Progress;
    using Warning = detail::Warning;

    Options() = default;
    /// Takes ownership of a handle from the C interface.
    explicit Options(vcpc_options *handle) {
        detail::Unique<vcpc_options, vcpc_options_free> owned(handle);
        (settings_ = std::make_shared<detail::Settings>())->handle = std::move(owned);
    }
    Options(Options &&) = default;
    Options &operator=(Options &&) = default;

    Options &threads(uint32_t count) { return set(vcpc_options_set_threads, count); }
    Options &limit(Limit which, uint64_t value) { return set(vcpc_options_set_limit, vcpc_limit(which), value); }
    /// Sets a label that, in a pattern, matches any label.
    Options &wildcard(const std::string &label) { return set(vcpc_options_set_wildcard, label.data(), label.size()); }
    Options &format(Format which) { return set(vcpc_options_set_format, vcpc_format(which)); }
    /// Sets the encoding of text that has no byte-order mark, such as "windows-1252".
    Options &encoding(const std::string &name) { return set(vcpc_options_set_encoding, detail::c_string(name)); }
    /// Sets what stands between the cells of a table: one character, a space for any run of blanks, or "" for one column.
    Options &separator(const std::string &text) { return set(vcpc_options_set_separator, detail::c_string(text)); }
    Options &header(uint32_t line) { return set(vcpc_options_set_header, line); }
    /// Sets what starts a line of a table that is a comment, or "" for none.
    Options &comment(const std::string &start) { return set(vcpc_options_set_comment, detail::c_string(start)); }
    /// Sets the words that mark a root where its parent would stand, with commas between.
    Options &missing(const std::string &words) { return set(vcpc_options_set_missing, detail::c_string(words)); }
    Options &orphans(Orphans which) { return set(vcpc_options_set_orphans, vcpc_orphans(which)); }
    Options &strict(bool is_strict = true) { return set(vcpc_options_set_strict, is_strict); }
    Options &decimal_mark(char mark) { return set(vcpc_options_set_decimal_mark, mark); }
    Options &coloring(Coloring which) { return set(vcpc_options_set_coloring, vcpc_coloring(which)); }
    Options &topology(Topology which) { return set(vcpc_options_set_topology, vcpc_topology(which)); }
    Options &skip_bad(bool skip = true) { return set(vcpc_options_set_skip_bad, skip); }
    Options &keep_going(bool keep = true) { return set(vcpc_options_set_keep_going, keep); }
    Options &siblings(Siblings order) { return set(vcpc_options_set_siblings, vcpc_siblings(order)); }
    Options &costs(const std::string &table) { return set(vcpc_options_set_costs, detail::c_string(table)); }
    Options &normalize(bool divides = true) { return set(vcpc_options_set_normalize, divides); }
    /// Names the attributes to keep, or `{"*"}` for all.
    Options &attributes(const ListOf<std::string> &names) { return set(vcpc_options_set_attributes, detail::c_strings(names).data(), names.size()); }
    /// Names the column, JSON key or tag that has the labels, the ids or another part.
    Options &field(Field which, const std::string &name) {
        return set(vcpc_options_set_field, vcpc_field(which), detail::c_string(name));
    }
    /// Sets a function that long calls tell (done, total). Returning false, or throwing, ends the call.
    Options &progress(Progress report) {
        auto held = report ? std::make_shared<Progress>(std::move(report)) : nullptr;
        set(vcpc_options_set_progress, held ? relay : nullptr, held.get());
        return settings_->progress = std::move(held), *this;
    }
    /// Sets a function that is told of each warning, as a `const Error &`. Returning false, or throwing, fails the call.
    Options &warning(Warning tell) {
        auto held = tell ? std::make_shared<Warning>(std::move(tell)) : nullptr;
        set(vcpc_options_set_warning, held ? relay_warning : nullptr, held.get());
        return settings_->warning = std::move(held), *this;
    }

    /// The handle, for the C interface. It is NULL while all are defaults.
    [[nodiscard]] const vcpc_options *get() const noexcept { return settings_ ? settings_->handle.get() : nullptr; }
    /// What this header passes in place of the handle, so that a callback cannot destroy itself.
    [[nodiscard]] detail::LentOptions lend(bool for_good = false) const noexcept {
        return {get(), settings_ && (for_good || settings_->progress || settings_->warning) ? settings_ : nullptr};
    }

  private:
    template <typename Function, typename... Arguments> Options &set(Function function, Arguments... arguments) {
        if (!settings_) settings_ = std::make_shared<detail::Settings>();
        if (!settings_->handle) settings_->handle.reset(detail::get<vcpc_options *>(vcpc_options_new));
        return detail::call(function, settings_->handle.get(), arguments...), *this;
    }

    static bool relay(void *report, uint64_t done, uint64_t total) {
        return detail::shield([&] { return (*static_cast<Progress *>(report))(done, total); });
    }
    static bool relay_warning(void *tell, const vcpc_error *cause) {
        return detail::shield([&] { return (*static_cast<Warning *>(tell))(Error(cause)); });
    }

    std::shared_ptr<detail::Settings> settings_;
};

/// Options that read a file as these do, with nothing left to guess, and without the callbacks.
[[nodiscard]] inline Options sniff(const std::string &path, const Options &options = {}) {
    return Options(detail::get<vcpc_options *>(vcpc_options_sniff, detail::c_string(path), options.lend()));
}
/// As `sniff`, for a text.
[[nodiscard]] inline Options sniff_text(std::string_view text, const Options &options = {}) {
    return Options(detail::get<vcpc_options *>(vcpc_options_sniff_text, text.data(), text.size(), options.lend()));
}
/// The options for reading, as flags of the command.
[[nodiscard]] inline std::string flags(const Options &options) { return detail::ask<std::string>(vcpc_options_flags, options.lend()); }

/// One difference. `a` and `b` are vertices of the two trees, or `none`. A subtree that has moved has both.
struct Edit {
    EditKind kind;
    uint32_t a, b;
    std::string attribute;
};

/// What differs between two trees.
class Diff : public detail::Shared<vcpc_diff, vcpc_diff_free> {
  public:
    using Shared::Shared;
    /// One for each vertex that is deleted, inserted or relabelled, and for each changed attribute.
    [[nodiscard]] std::vector<Edit> edits() const {
        const Numbers items = detail::fill(3 * vcpc_diff_count(get()), vcpc_diff_edits, get());
        std::vector<Edit> all;
        for (size_t at = 0; at < items.size(); at += 3)
            all.push_back({EditKind(items[at]), items[at + 1], items[at + 2], detail::ask<std::string>(vcpc_diff_attribute, get(), uint32_t(at / 3))});
        return all;
    }
    /// An outline for people, or with the format JSON an object for each edit, one a line.
    [[nodiscard]] std::string write(const Options &options = {}) const { return detail::take(vcpc_diff_write, get(), options.lend()); }
};

/// The vertex-coloured Prufer code.
struct Code {
    Numbers parents_row, colors_row;
};

/// The lists of a full search array, back to back, and the length of each.
struct SearchArray {
    Numbers lengths, colors;
};

/// The maps of a pattern into a host, found one at a time. It can be gone through once.
class Maps {
  public:
    Maps(vcpc_cursor *cursor, size_t pattern_size) : cursor_(cursor), size_(pattern_size) {}

    /// The next map, if there is one. A range-for does the same, with the default options.
    std::optional<Numbers> next(const Options &options = {}) {
        return detail::find_map(size_, vcpc_cursor_next, cursor_.get(), options.lend());
    }
    [[nodiscard]] detail::Pulling<Numbers> begin() { return detail::Pulling<Numbers>([this] { return next(); }); }
    [[nodiscard]] detail::Pulling<Numbers> end() { return {}; }

  private:
    detail::Unique<vcpc_cursor, vcpc_cursor_free> cursor_;
    size_t size_;
};

/// A rooted tree with a label on each vertex. `==` is isomorphism, `<` is the canonical order, and `<<` writes it.
class Tree : public detail::Shared<vcpc_tree, vcpc_tree_free> {
    template <typename Function, typename... Arguments> static Tree make(Function function, Arguments... arguments) {
        return Tree(detail::get<vcpc_tree *>(function, arguments...));
    }

  public:
    using Shared::Shared;

    [[nodiscard]] static Tree parse(std::string_view text, const Options &options = {}) {
        return make(vcpc_tree_parse, text.data(), text.size(), options.lend());
    }
    /// As `parse`, from a file, or from standard input if `path` is "-".
    [[nodiscard]] static Tree read(const std::string &path, const Options &options = {}) {
        return make(vcpc_tree_read, detail::c_string(path), options.lend());
    }
    /// Builds a tree from each vertex's parent, `none` for the root, and its label as a number.
    [[nodiscard]] static Tree from_parents(const ListOf<uint32_t> &parents, const ListOf<uint32_t> &colors = {}) {
        return make(vcpc_tree_from_parents, parents.data(), detail::colors_for(parents.size(), colors), parents.size());
    }
    /// Builds a tree from each vertex's parent and its label as text: `Tree::from_labels({none, 0}, {"port", "farm"})`.
    [[nodiscard]] static Tree from_labels(const ListOf<uint32_t> &parents, const ListOf<std::string> &labels) {
        detail::require(labels.size() == parents.size(), "there must be a label for each vertex");
        Numbers own(labels.size());
        std::iota(own.begin(), own.end(), uint32_t{0});
        return from_parents(parents, own).relabel(labels);
    }
    [[nodiscard]] static Tree from_ids(const ListOf<int64_t> &ids, const ListOf<int64_t> &parent_ids, const ListOf<uint32_t> &colors = {}) {
        detail::require(ids.size() == parent_ids.size(), "there must be a parent for each id");
        return make(vcpc_tree_from_ids, ids.data(), parent_ids.data(), detail::colors_for(ids.size(), colors), ids.size());
    }
    [[nodiscard]] static Tree from_edges(const ListOf<uint32_t> &sources, const ListOf<uint32_t> &targets, const ListOf<uint32_t> &colors, size_t size, uint32_t root = none) {
        detail::require(sources.size() == targets.size(), "there must be a target for each source");
        return make(vcpc_tree_from_edges, sources.data(), targets.data(), sources.size(), detail::colors_for(size, colors), size, root);
    }
    [[nodiscard]] static Tree decode(const Code &code) {
        detail::require(code.parents_row.size() == code.colors_row.size(), "the rows must be equally long");
        return make(vcpc_decode, code.parents_row.data(), code.colors_row.data(), code.colors_row.size());
    }
    [[nodiscard]] static Tree from_search_array(const SearchArray &array) {
        return make(vcpc_tree_from_search_array, array.lengths.data(), array.lengths.size(), array.colors.data(), array.colors.size());
    }
    /// Builds the tree with this classical Prufer sequence, and hangs it from `root`.
    [[nodiscard]] static Tree prufer_decode(const ListOf<uint32_t> &sequence, const ListOf<uint32_t> &colors = {}, uint32_t root = 0) {
        return make(vcpc_prufer_decode, sequence.data(), sequence.size(), detail::colors_for(sequence.size() + 2, colors), root);
    }
    [[nodiscard]] static Tree from_key(const ListOf<uint8_t> &key) { return make(vcpc_tree_from_key, key.data(), key.size()); }

    [[nodiscard]] Tree relabel(const ListOf<std::string> &labels) const {
        detail::LabelTable table(labels);
        return make(vcpc_tree_relabel, get(), table.texts.data(), table.lengths.data(), labels.size());
    }
    [[nodiscard]] Tree reroot(uint32_t root) const { return make(vcpc_tree_reroot, get(), root); }
    /// A vertex with all its descendants.
    [[nodiscard]] Tree subtree(uint32_t vertex) const { return make(vcpc_tree_subtree, get(), vertex); }
    [[nodiscard]] Tree recenter() const { return make(vcpc_tree_recenter, get()); }
    [[nodiscard]] Tree with_attributes(const Attributes &attributes) const {
        const detail::AttributeTable table(attributes, size());
        return make(vcpc_tree_with_attributes, get(), table.names.data(), table.names.size(), table.values.texts.data(),
                    table.values.lengths.data(), table.values.texts.size());
    }

    [[nodiscard]] size_t size() const noexcept { return vcpc_tree_size(get()); }
    /// Each vertex's parent, `none` for the root.
    [[nodiscard]] Numbers parents() const { return detail::fill(size(), vcpc_tree_parents, get()); }
    [[nodiscard]] Numbers colors() const { return detail::fill(size(), vcpc_tree_colors, get()); }
    [[nodiscard]] Numbers canonical_numbers() const { return detail::fill(size(), vcpc_tree_canonical_numbers, get()); }
    [[nodiscard]] Numbers orbits() const { return detail::fill(size(), vcpc_tree_orbits, get()); }
    [[nodiscard]] uint64_t count_automorphisms() const { return detail::get<uint64_t>(vcpc_count_automorphisms, get()); }
    /// The label of a vertex. This takes O(n), so use `vertex_labels` for many.
    [[nodiscard]] std::string vertex_label(uint32_t vertex) const { return detail::ask<std::string>(vcpc_tree_vertex_label, get(), vertex); }
    /// The label of each vertex.
    [[nodiscard]] Labels vertex_labels() const { return detail::ask_list<std::string>(size(), vcpc_tree_vertex_labels, get()); }
    /// The label of a colour. For that of a vertex, such as an item of a map, use `vertex_label`.
    [[nodiscard]] std::string label(uint32_t color) const { return detail::ask<std::string>(vcpc_tree_label, get(), color); }
    /// The label of each colour, or nothing if all labels are numbers. For that of each vertex, use `vertex_labels`.
    [[nodiscard]] Labels palette() const {
        Labels all;
        while (all.size() < vcpc_tree_label_count(get())) all.push_back(label(static_cast<uint32_t>(all.size())));
        return all;
    }
    /// The earlier name of `palette`.
    [[nodiscard]] Labels labels() const { return palette(); }
    [[nodiscard]] Texts attribute_names() const {
        return detail::ask_list<std::string>(vcpc_tree_attribute_count(get()), vcpc_tree_attribute_names, get());
    }
    /// Each vertex's value, which is empty if it has none.
    [[nodiscard]] Texts attribute(const std::string &name) const {
        return detail::ask_list<std::string>(size(), vcpc_tree_attribute, get(), detail::c_string(name));
    }

    [[nodiscard]] Code encode() const {
        Code code{Numbers(size()), Numbers(size())};
        detail::call(vcpc_encode, get(), code.parents_row.data(), code.colors_row.data(), size());
        return code;
    }
    [[nodiscard]] SearchArray search_array() const {
        SearchArray array{Numbers(size() + 1), {}};
        array.colors = detail::fill(size(), vcpc_search_array, get(), array.lengths.data(), array.lengths.size());
        return array;
    }
    [[nodiscard]] Numbers prufer_encode() const { return detail::fill(size() > 2 ? size() - 2 : 0, vcpc_prufer_encode, get()); }
    [[nodiscard]] Bytes key() const { return detail::ask<Bytes>(vcpc_key, get()); }
    [[nodiscard]] std::array<uint8_t, VCPC_FINGERPRINT_SIZE> fingerprint() const {
        std::array<uint8_t, VCPC_FINGERPRINT_SIZE> bytes{};
        return detail::call(vcpc_fingerprint, get(), bytes.data(), bytes.size()), bytes;
    }
    /// The tree on one line, in the format of the options, as `vcpc_tree_write` has it.
    [[nodiscard]] std::string write(const Options &options = {}) const { return detail::take(vcpc_tree_write_alloc, get(), options.lend()); }
    [[nodiscard]] std::string draw() const { return detail::ask<std::string>(vcpc_draw_tree, get()); }
    [[nodiscard]] std::string draw_with(const Options &options) const { return detail::take(vcpc_tree_draw, get(), options.lend()); }
    /// A Graphviz picture of `host` that highlights where `map` puts this tree.
    [[nodiscard]] std::string draw_match(const Tree &host, const ListOf<uint32_t> &map) const {
        return detail::ask<std::string>(vcpc_draw_match, get(), host.get(), map.data(), map.size());
    }
    [[nodiscard]] std::string draw_match_with(const Tree &host, const ListOf<uint32_t> &map, const Options &options) const {
        return detail::take(vcpc_tree_draw_match, get(), host.get(), map.data(), map.size(), options.lend());
    }

    /// -1, 0 or 1, as this tree is before `other` in canonical order, isomorphic to it, or after it.
    [[nodiscard]] int compare(const Tree &other) const { return detail::get<int32_t>(vcpc_compare, get(), other.get()); }
    /// The vertex of `other` for each vertex of this tree, if the two are isomorphic.
    [[nodiscard]] std::optional<Numbers> isomorphism(const Tree &other) const { return detail::find_map(size(), vcpc_isomorphism, get(), other.get()); }

    /// Whether this tree is a subtree of `host`.
    [[nodiscard]] bool is_in(const Tree &host) const { return detail::get<bool>(vcpc_subtree, get(), host.get()); }
    /// Whether this tree is inside `host`, under any relation.
    [[nodiscard]] bool is_in(const Tree &host, Relation relation, const Options &options = {}) const {
        bool found = false;
        return detail::call(vcpc_match, get(), host.get(), vcpc_relation(relation), options.lend(), &found, nullptr, size_t{0}), found;
    }
    /// The host vertex for each vertex of this tree, if it is inside `host`.
    [[nodiscard]] std::optional<Numbers> find_in(const Tree &host, Relation relation = Relation::subtree, const Options &options = {}) const {
        return detail::find_map(size(), vcpc_match, get(), host.get(), vcpc_relation(relation), options.lend());
    }
    [[nodiscard]] Numbers sites_in(const Tree &host, const Options &options = {}) const {
        return detail::at_most<Numbers>(host.size(), vcpc_sites, get(), host.get(), options.lend());
    }
    [[nodiscard]] uint64_t count_occurrences_in(const Tree &host, const Options &options = {}) const {
        return detail::get<uint64_t>(vcpc_count_occurrences, get(), host.get(), options.lend());
    }
    [[nodiscard]] uint64_t count_maps_in(const Tree &host, const Options &options = {}) const {
        return detail::get<uint64_t>(vcpc_count_maps, get(), host.get(), options.lend());
    }
    [[nodiscard]] Maps occurrences_in(const Tree &host, const Options &options = {}) const {
        return {detail::get<vcpc_cursor *>(vcpc_cursor_of_occurrences, get(), host.get(), options.lend()), size()};
    }
    /// As `occurrences_in`, for every map.
    [[nodiscard]] Maps maps_in(const Tree &host, const Options &options = {}) const {
        return {detail::get<vcpc_cursor *>(vcpc_cursor_of_maps, get(), host.get(), options.lend()), size()};
    }

    [[nodiscard]] double distance(const Tree &other, Measure measure = Measure::edit, const Options &options = {}) const {
        return detail::get<double>(vcpc_distance, get(), other.get(), vcpc_measure(measure), options.lend());
    }
    /// For each vertex, its partner in `other`, or `none`.
    [[nodiscard]] Numbers mapping(const Tree &other, Measure measure = Measure::edit, const Options &options = {}) const {
        return detail::fill(size(), vcpc_mapping, get(), other.get(), vcpc_measure(measure), options.lend());
    }
    /// A largest tree inside both, if there is any. The relation is subtree, rooted or unrooted.
    [[nodiscard]] std::optional<Tree> common_subtree(const Tree &other, Relation relation = Relation::subtree, const Options &options = {}) const {
        Tree common = make(vcpc_common_subtree, get(), other.get(), vcpc_relation(relation), options.lend());
        return common.get() ? std::optional<Tree>(std::move(common)) : std::nullopt;
    }
    [[nodiscard]] std::string draw_mapping(const Tree &other, const ListOf<uint32_t> &map) const {
        return detail::ask<std::string>(vcpc_draw_mapping, get(), other.get(), map.data(), map.size());
    }
    [[nodiscard]] std::string draw_mapping_with(const Tree &other, const ListOf<uint32_t> &map, const Options &options) const {
        return detail::take(vcpc_tree_draw_mapping, get(), other.get(), map.data(), map.size(), options.lend());
    }
    [[nodiscard]] Diff diff(const Tree &other, Measure measure = Measure::edit, const Options &options = {}) const {
        return Diff(detail::get<vcpc_diff *>(vcpc_diff_new, get(), other.get(), vcpc_measure(measure), options.lend()));
    }

    friend bool operator==(const Tree &a, const Tree &b) { return a.compare(b) == 0; }
    friend bool operator!=(const Tree &a, const Tree &b) { return a.compare(b) != 0; }
    friend bool operator<(const Tree &a, const Tree &b) { return a.compare(b) < 0; }
    friend bool operator<=(const Tree &a, const Tree &b) { return a.compare(b) <= 0; }
    friend bool operator>(const Tree &a, const Tree &b) { return a.compare(b) > 0; }
    friend bool operator>=(const Tree &a, const Tree &b) { return a.compare(b) >= 0; }
    friend std::ostream &operator<<(std::ostream &stream, const Tree &tree) { return stream << tree.write(); }
};

[[nodiscard]] inline Numbers parent_columns(const ListOf<uint32_t> &parents_row) {
    return detail::fill(parents_row.size(), vcpc_parent_columns, parents_row.data(), parents_row.size());
}

/// Compressed sparse rows: the hosts of pattern `p` are those from `offsets[p]` up to `offsets[p + 1]`.
struct Rows {
    std::vector<uint64_t> offsets;
    Numbers hosts;
};

/// A pattern, and a host that contains it.
struct Pair {
    uint32_t pattern, host;
};

/// Which patterns are in which hosts. Iterating gives each Pair, host by host.
class Pairs : public detail::Shared<vcpc_pairs, vcpc_pairs_free> {
  public:
    using Shared::Shared;

    [[nodiscard]] uint64_t count() const noexcept { return vcpc_pairs_count(get()); }
    [[nodiscard]] size_t pattern_count() const noexcept { return vcpc_pairs_pattern_count(get()); }
    [[nodiscard]] size_t host_count() const noexcept { return vcpc_pairs_host_count(get()); }
    [[nodiscard]] Numbers patterns_in(uint32_t host) const { return detail::ask<Numbers>(vcpc_pairs_patterns_in, get(), host); }
    [[nodiscard]] Numbers hosts_of(uint32_t pattern) const { return detail::ask<Numbers>(vcpc_pairs_hosts_of, get(), pattern); }
    /// All the pairs, pattern by pattern.
    [[nodiscard]] Rows rows() const {
        Rows all{std::vector<uint64_t>(pattern_count() + 1), {}};
        all.hosts = detail::fill(static_cast<size_t>(count()), vcpc_pairs_rows, get(), all.offsets.data(), all.offsets.size());
        return all;
    }

    /// The pairs on which the search for a minor gave up, if the options said to keep going.
    [[nodiscard]] std::vector<Pair> undecided() const {
        const Numbers items = detail::ask<Numbers>(vcpc_pairs_undecided, get());
        std::vector<Pair> all;
        for (size_t at = 0; at < items.size(); at += 2) all.push_back({items[at], items[at + 1]});
        return all;
    }

    [[nodiscard]] detail::Pulling<Pair> begin() const {
        return detail::Pulling<Pair>([self = *this, row = Numbers(), at = size_t{0}, hosts = uint32_t{0}]() mutable {
            for (; at == row.size() && hosts < self.host_count(); at = 0) row = self.patterns_in(hosts++);
            return at < row.size() ? std::optional<Pair>(Pair{row[at++], hosts - 1}) : std::nullopt;
        });
    }
    [[nodiscard]] detail::Pulling<Pair> end() const { return {}; }
};

/// As Rows, with the count for each item of `hosts`.
struct CountRows {
    std::vector<uint64_t> offsets;
    Numbers hosts;
    std::vector<uint64_t> counts;
};

/// A sparse matrix, with a row for each pattern or query and a column for each host.
class Counts : public detail::Shared<vcpc_counts, vcpc_counts_free> {
  public:
    using Shared::Shared;

    [[nodiscard]] size_t pattern_count() const noexcept { return vcpc_counts_pattern_count(get()); }
    [[nodiscard]] size_t host_count() const noexcept { return vcpc_counts_host_count(get()); }
    [[nodiscard]] uint64_t pair_count() const noexcept { return vcpc_counts_pair_count(get()); }
    /// The counts that are not 0, pattern by pattern.
    [[nodiscard]] CountRows rows() const {
        CountRows all{std::vector<uint64_t>(pattern_count() + 1), Numbers(static_cast<size_t>(pair_count())), {}};
        all.counts = detail::fill<uint64_t>(all.hosts.size(), vcpc_counts_rows, get(), all.offsets.data(), all.offsets.size(),
                                            all.hosts.data(), all.hosts.size());
        return all;
    }
};

/// A tree, one of its neighbours, and how far apart they are.
struct Neighbor {
    uint32_t tree, neighbor;
    double distance;
};

/// The neighbours of tree `i` are the items from `offsets[i]` up to `offsets[i + 1]` of the other two. It is also a
/// random-access range of Neighbor.
struct Neighbors {
    std::vector<uint64_t> offsets;
    Numbers trees;
    std::vector<double> distances;

    [[nodiscard]] size_t size() const noexcept { return trees.size(); }
    [[nodiscard]] Neighbor operator[](size_t at) const {
        const auto after = std::upper_bound(offsets.begin(), offsets.end(), at);
        return {static_cast<uint32_t>(after - offsets.begin() - 1), trees[at], distances[at]};
    }
    [[nodiscard]] detail::Counting<Neighbor, const Neighbors *> begin() const { return {this, 0}; }
    [[nodiscard]] detail::Counting<Neighbor, const Neighbors *> end() const { return {this, size()}; }
};

namespace detail {
/// For a call that finds the neighbours of `size` trees.
template <typename Function, typename... Arguments> Neighbors find_neighbors(size_t size, Function function, Arguments... arguments) {
    Neighbors all{std::vector<uint64_t>(size + 1), {}, {}};
    const Unique<vcpc_neighbors, vcpc_neighbors_free> found(get<vcpc_neighbors *>(function, arguments...));
    all.trees.resize(vcpc_neighbors_count(found.get()));
    all.distances = fill<double>(all.trees.size(), vcpc_neighbors_rows, found.get(), all.offsets.data(), all.offsets.size(),
                                 all.trees.data(), all.trees.size());
    return all;
}
} // namespace detail

/// Where some patterns are. For each place in turn, `vertices` has the tree's vertex for each vertex of its pattern.
struct Places {
    Numbers trees, patterns, vertices;
};

/// Complete subtrees that occur several times. Each has a class among `subtree_classes`, and first appears at a tree and a vertex.
struct Repeats {
    Numbers counts, sizes, classes, trees, vertices;
};

/// How many trees have a split, and the names on its side without the least name.
struct Split {
    uint32_t count;
    Labels names;
};

struct Mined;
struct Rare;
class Stream;

namespace detail {

/// What a corpus's iterator holds. It keeps the tree that the iterator is on, so that `it->get()` is valid until that moves.
template <typename Source> class TreesOf {
  public:
    TreesOf() = default;
    explicit TreesOf(const Source &corpus) : corpus_(std::make_shared<const Source>(corpus)) {}

    friend Tree item_of(const TreesOf &trees, size_t index) { return trees.corpus_->tree(static_cast<uint32_t>(index)); }
    friend Tree item_under(const TreesOf &trees, size_t index) {
        if (!trees.kept_ || trees.kept_index_ != index) trees.kept_ = std::make_shared<const Tree>(item_of(trees, index)), trees.kept_index_ = index;
        return *trees.kept_;
    }

  private:
    std::shared_ptr<const Source> corpus_;
    mutable std::shared_ptr<const Tree> kept_;
    mutable size_t kept_index_ = 0;
};

} // namespace detail

/// A list of trees, sorted into classes of equal ones. It is a random-access range of Tree.
class Corpus : public detail::Shared<vcpc_corpus, vcpc_corpus_free> {
    template <typename Function, typename... Arguments> static Corpus make(Function function, Arguments... arguments) {
        return Corpus(detail::get<vcpc_corpus *>(function, arguments...));
    }
    template <typename Function, typename Bound>
    Neighbors neighbors(Function function, const vcpc_corpus *others, Bound bound, Measure measure, const Options &options) const {
        return detail::find_neighbors(size(), function, get(), bound, others, vcpc_measure(measure), options.lend());
    }

  public:
    using Shared::Shared;
    /// Builds a corpus of any range of trees.
    template <typename Range, typename = std::enable_if_t<!std::is_base_of_v<Corpus, std::decay_t<Range>>>, typename = detail::ItemOf<Range>>
    explicit Corpus(Range &&trees, const Options &options = {}) : Corpus(from_trees(trees, options)) {}
    /// The same for trees in braces: `Corpus({a, b})`.
    explicit Corpus(std::initializer_list<Tree> trees, const Options &options = {}) : Corpus(from_trees(trees, options)) {}

    [[nodiscard]] static Corpus parse(std::string_view text, const Options &options = {}) {
        return make(vcpc_corpus_parse, text.data(), text.size(), options.lend());
    }
    /// As `parse`, from a file, or from standard input if `path` is "-".
    [[nodiscard]] static Corpus read(const std::string &path, const Options &options = {}) {
        return make(vcpc_corpus_read, detail::c_string(path), options.lend());
    }
    [[nodiscard]] static Corpus read_files(const ListOf<std::string> &paths, const Options &options = {}) {
        return make(vcpc_corpus_read_files, detail::c_strings(paths).data(), paths.size(), options.lend());
    }
    /// Reads files or pipes as a series of corpora, in little memory.
    [[nodiscard]] static Stream stream(const ListOf<std::string> &paths, const Options &options = {});
    [[nodiscard]] static Corpus from_arrow(ArrowArrayStream *stream, const Options &options = {}) {
        return make(vcpc_corpus_from_arrow, stream, options.lend());
    }
    [[nodiscard]] static Corpus from_parents(const ListOf<uint32_t> &parents, const ListOf<uint32_t> &colors, const ListOf<uint32_t> &sizes, const ListOf<std::string> &labels = {},
                               const Options &options = {}) {
        detail::LabelTable table(labels);
        return make(vcpc_corpus_from_parents, parents.data(), detail::colors_for(parents.size(), colors), parents.size(),
                    sizes.data(), sizes.size(), table.texts.data(), table.lengths.data(), labels.size(), options.lend());
    }
    /// The same as the constructor.
    template <typename RangeThatOlderProgramsName = void>
    [[nodiscard]] static Corpus from_trees(const ListOf<Tree> &trees, const Options &options = {}) {
        return make(vcpc_corpus_from_trees, detail::handles<vcpc_tree>(trees).data(), trees.size(), options.lend());
    }
    /// Builds the corpus that `pack` made these bytes of.
    [[nodiscard]] static Corpus unpack(const ListOf<uint8_t> &packed, const Options &options = {}) {
        return make(vcpc_corpus_unpack, packed.data(), packed.size(), options.lend());
    }
    /// Writes a file that `read` opens much faster than text. It appears whole or not at all.
    void save(const std::string &path, const Options &options = {}) const {
        detail::call(vcpc_corpus_save, get(), detail::c_string(path), options.lend());
    }
    [[nodiscard]] Corpus select(const ListOf<uint32_t> &trees, const Options &options = {}) const {
        return make(vcpc_corpus_select, get(), trees.data(), trees.size(), options.lend());
    }
    /// The same trees, each hung from its centre, so that classes are those of undirected trees.
    [[nodiscard]] Corpus recenter(const Options &options = {}) const { return make(vcpc_corpus_recenter, get(), options.lend()); }
    [[nodiscard]] Corpus with_ids(const ListOf<std::string> &ids, const Options &options = {}) const {
        const detail::LabelTable table(ids);
        return make(vcpc_corpus_with_ids, get(), table.texts.data(), table.lengths.data(), ids.size(), options.lend());
    }
    /// The same trees with more attributes. Each has the values of all the trees, back to back.
    [[nodiscard]] Corpus with_attributes(const Attributes &attributes, const Options &options = {}) const {
        const detail::AttributeTable table(attributes, vertex_count());
        return make(vcpc_corpus_with_attributes, get(), table.names.data(), table.names.size(), table.values.texts.data(),
                    table.values.lengths.data(), table.values.texts.size(), options.lend());
    }

    [[nodiscard]] size_t size() const noexcept { return vcpc_corpus_size(get()); }
    [[nodiscard]] size_t class_count() const noexcept { return vcpc_corpus_class_count(get()); }
    [[nodiscard]] size_t vertex_count() const noexcept { return vcpc_corpus_vertex_count(get()); }
    /// One of the trees, with its attributes and its vertex numbers.
    [[nodiscard]] Tree tree(uint32_t index) const { return Tree(detail::get<vcpc_tree *>(vcpc_corpus_tree, get(), index)); }
    /// The same as `tree`.
    [[nodiscard]] Tree operator[](uint32_t index) const { return tree(index); }
    [[nodiscard]] std::string id(uint32_t index) const { return detail::ask<std::string>(vcpc_corpus_id, get(), index); }
    /// The id of each tree.
    [[nodiscard]] Texts ids() const { return detail::ask_list<std::string>(size(), vcpc_corpus_ids, get()); }
    [[nodiscard]] Numbers tree_sizes() const { return detail::fill(size(), vcpc_corpus_tree_sizes, get()); }
    /// Each vertex's parent, for all the trees back to back.
    [[nodiscard]] Numbers parents() const { return detail::fill(vertex_count(), vcpc_corpus_parents, get()); }
    [[nodiscard]] Numbers classes() const { return detail::fill(size(), vcpc_corpus_classes, get()); }
    [[nodiscard]] Numbers representatives() const { return detail::fill(class_count(), vcpc_corpus_representatives, get()); }
    [[nodiscard]] Numbers class_sizes() const { return detail::fill(class_count(), vcpc_corpus_class_sizes, get()); }
    [[nodiscard]] Numbers members(uint32_t class_number) const { return detail::ask<Numbers>(vcpc_corpus_members, get(), class_number); }
    /// The key of each class.
    [[nodiscard]] std::vector<Bytes> class_keys() const { return detail::ask_list<Bytes>(class_count(), vcpc_corpus_class_keys, get()); }
    [[nodiscard]] Texts attribute_names() const {
        return detail::ask_list<std::string>(vcpc_corpus_attribute_count(get()), vcpc_corpus_attribute_names, get());
    }
    /// The values of all the trees, back to back.
    [[nodiscard]] Texts attribute(const std::string &name) const {
        return detail::ask_list<std::string>(vertex_count(), vcpc_corpus_attribute, get(), detail::c_string(name));
    }
    /// The value at vertex `vertices[i]` of tree `trees[i]`, for each `i`.
    [[nodiscard]] Texts attribute_at(const std::string &name, const ListOf<uint32_t> &trees, const ListOf<uint32_t> &vertices) const {
        detail::require(trees.size() == vertices.size(), "there must be a tree for each vertex");
        return detail::ask_list<std::string>(trees.size(), vcpc_corpus_attribute_at, get(), detail::c_string(name), trees.data(),
                                             vertices.data(), trees.size());
    }
    /// The cause and the place of each bad tree that was left out when this corpus was read.
    [[nodiscard]] std::vector<Error> skipped() const {
        std::vector<Error> all;
        for (uint32_t index = 0; index < vcpc_corpus_skipped_count(get()); index++) {
            const detail::OwnedError cause(detail::get<vcpc_error *>(vcpc_corpus_skipped, get(), index));
            all.emplace_back(cause.get());
        }
        return all;
    }
    /// The trees as bytes to store or send, as `vcpc_corpus_pack` has them.
    [[nodiscard]] Bytes pack() const { return detail::take<Bytes>(vcpc_corpus_pack_alloc, get()); }
    /// Every tree on a line of its own, as `vcpc_corpus_write` has them.
    [[nodiscard]] std::string write(const Options &options = {}) const { return detail::take(vcpc_corpus_write_alloc, get(), options.lend()); }
    [[nodiscard]] std::string draw_order(const Pairs &covers) const { return detail::ask<std::string>(vcpc_draw_order, get(), covers.get()); }
    [[nodiscard]] std::string draw_order_with(const Pairs &covers, const Options &options) const {
        return detail::take(vcpc_corpus_draw_order, get(), covers.get(), options.lend());
    }
    [[nodiscard]] std::string draw(const Options &options = {}) const { return detail::take(vcpc_corpus_draw, get(), options.lend()); }
    /// A web page on what is common and what is rare.
    [[nodiscard]] std::string report(const std::string &title = {}, const Options &options = {}) const {
        return detail::take(vcpc_corpus_report, get(), detail::c_string(title), options.lend());
    }

    [[nodiscard]] Numbers hosts_of(const Tree &pattern, Relation relation = Relation::subtree, const Options &options = {}) const {
        return detail::at_most<Numbers>(size(), vcpc_corpus_hosts_of, get(), pattern.get(), vcpc_relation(relation), options.lend());
    }
    [[nodiscard]] Numbers patterns_in(const Tree &host, Relation relation = Relation::subtree, const Options &options = {}) const {
        return detail::at_most<Numbers>(size(), vcpc_corpus_patterns_in, get(), host.get(), vcpc_relation(relation), options.lend());
    }
    /// Every pair of a tree of this corpus and a tree of `hosts` that contains it.
    [[nodiscard]] Pairs join(const Corpus &hosts, Relation relation = Relation::subtree, const Options &options = {}) const {
        return Pairs(detail::get<vcpc_pairs *>(vcpc_join, get(), hosts.get(), vcpc_relation(relation), options.lend()));
    }
    /// How often each tree of this corpus is a subtree of each tree of `hosts`.
    [[nodiscard]] Counts join_counts(const Corpus &hosts, Unit unit = Unit::sites, const Options &options = {}) const {
        return Counts(detail::get<vcpc_counts *>(vcpc_join_counts, get(), hosts.get(), vcpc_unit(unit), options.lend()));
    }
    [[nodiscard]] uint32_t min_support_for(double share) const { return detail::get<uint32_t>(vcpc_corpus_min_support_for, get(), share); }
    /// The subtrees of at least `min_support` trees, the most frequent first.
    [[nodiscard]] Mined mine(uint32_t min_support, Frequent which = Frequent::all, uint32_t min_size = 0, uint32_t max_size = UINT32_MAX,
               const Options &options = {}) const;
    /// The subtrees of fewer than `min_support` trees whose own subtrees all have that support.
    [[nodiscard]] Rare mine_rare(uint32_t min_support, uint32_t min_size = 0, uint32_t max_size = UINT32_MAX, const Options &options = {}) const;
    /// Where each tree of this corpus is a subtree of each tree of `hosts`.
    [[nodiscard]] Places join_places(const Corpus &hosts, const Options &options = {}) const {
        const detail::Table found(vcpc_corpus_join_places, get(), hosts.get(), options.lend());
        return {found[VCPC_COLUMN_TREES], found[VCPC_COLUMN_PATTERNS], found[VCPC_COLUMN_VERTICES]};
    }

    /// The complete subtrees that occur at least `min_count` times, the largest first.
    [[nodiscard]] Repeats repeats(uint32_t min_count = 2, uint32_t min_size = 2, bool maximal = false, const Options &options = {}) const {
        const detail::Table found(vcpc_corpus_repeats, get(), min_count, min_size, maximal, options.lend());
        return {found[VCPC_COLUMN_COUNTS], found[VCPC_COLUMN_SIZES], found[VCPC_COLUMN_CLASSES], found[VCPC_COLUMN_TREES],
                found[VCPC_COLUMN_VERTICES]};
    }
    [[nodiscard]] Numbers subtree_classes(const Options &options = {}) const {
        return detail::fill(vertex_count(), vcpc_corpus_subtree_classes, get(), options.lend());
    }
    [[nodiscard]] Counts subtree_counts(const Options &options = {}) const {
        return Counts(detail::get<vcpc_counts *>(vcpc_corpus_subtree_counts, get(), options.lend()));
    }
    /// The complete subtree at vertex `vertices[i]` of tree `trees[i]`, for each `i`.
    [[nodiscard]] Corpus subtrees(const ListOf<uint32_t> &trees, const ListOf<uint32_t> &vertices, const Options &options = {}) const {
        detail::require(trees.size() == vertices.size(), "there must be a tree for each vertex");
        return make(vcpc_corpus_subtrees, get(), trees.data(), vertices.data(), trees.size(), options.lend());
    }

    /// The splits of these phylogenies, or with `rooted` their clades, the commonest first.
    [[nodiscard]] std::vector<Split> splits(bool rooted = false, const Options &options = {}) const {
        // The names come after the call, whose callback may destroy the corpus.
        const Corpus kept = *this;
        const detail::Table found(vcpc_corpus_splits, get(), rooted, options.lend());
        const Numbers counts = found[VCPC_COLUMN_COUNTS], sizes = found[VCPC_COLUMN_SIZES], leaves = found[VCPC_COLUMN_VERTICES];
        const Labels labels = counts.empty() ? Labels() : kept.tree(0).vertex_labels();
        std::vector<Split> all;
        for (size_t next = 0; all.size() < counts.size();) {
            Split split{counts[all.size()], {}};
            while (split.names.size() < sizes[all.size()]) split.names.push_back(labels[leaves[next++]]);
            all.push_back(std::move(split));
        }
        return all;
    }
    /// The tree of the splits that more than half of the trees have, with their counts as inner labels.
    [[nodiscard]] Tree consensus(uint32_t min_support = 0, bool rooted = false, const Options &options = {}) const {
        return Tree(detail::get<vcpc_tree *>(vcpc_corpus_consensus, get(), min_support, rooted, options.lend()));
    }

    /// Each pair of this corpus's trees once, in SciPy's condensed layout.
    [[nodiscard]] std::vector<double> distances(Measure measure = Measure::edit, const Options &options = {}) const {
        return detail::fill<double>(detail::count_of(uint64_t{size()} * (size() - 1) / 2), vcpc_corpus_distances, get(), nullptr,
                                    vcpc_measure(measure), options.lend());
    }
    /// A row for each tree of this corpus, with a column for each of `others`.
    [[nodiscard]] std::vector<double> distances(const Corpus &others, Measure measure = Measure::edit, const Options &options = {}) const {
        detail::require(others.get(), "others is NULL");
        return detail::fill<double>(detail::count_of(uint64_t{size()} * others.size()), vcpc_corpus_distances, get(), others.get(),
                                    vcpc_measure(measure), options.lend());
    }
    /// Each tree's `count` nearest among the other trees of this corpus.
    [[nodiscard]] Neighbors nearest(uint32_t count, Measure measure = Measure::edit, const Options &options = {}) const {
        return neighbors(vcpc_corpus_nearest, nullptr, count, measure, options);
    }
    /// Each tree's `count` nearest among `others`.
    [[nodiscard]] Neighbors nearest(uint32_t count, const Corpus &others, Measure measure = Measure::edit, const Options &options = {}) const {
        return detail::require(others.get(), "others is NULL"), neighbors(vcpc_corpus_nearest, others.get(), count, measure, options);
    }
    /// For each tree, the other trees of this corpus that are at most `distance` away.
    [[nodiscard]] Neighbors within(double distance, Measure measure = Measure::edit, const Options &options = {}) const {
        return neighbors(vcpc_corpus_within, nullptr, distance, measure, options);
    }
    /// For each tree, those of `others` that are at most `distance` away.
    [[nodiscard]] Neighbors within(double distance, const Corpus &others, Measure measure = Measure::edit, const Options &options = {}) const {
        return detail::require(others.get(), "others is NULL"), neighbors(vcpc_corpus_within, others.get(), distance, measure, options);
    }

    using iterator = detail::Counting<Tree, detail::TreesOf<Corpus>>;
    [[nodiscard]] iterator begin() const { return {detail::TreesOf<Corpus>(*this), 0}; }
    [[nodiscard]] iterator end() const { return {detail::TreesOf<Corpus>(*this), size()}; }
};

/// Frequent trees, and how many trees contain each.
struct Mined {
    Corpus corpus;
    Numbers supports;
};

inline Mined Corpus::mine(uint32_t min_support, Frequent which, uint32_t min_size, uint32_t max_size, const Options &options) const {
    const detail::Unique<vcpc_mined, vcpc_mined_free> mined(
        detail::get<vcpc_mined *>(vcpc_mine, get(), min_support, vcpc_frequent(which), min_size, max_size, options.lend()));
    const Corpus trees = make(vcpc_mined_corpus, mined.get());
    return {trees, detail::fill(trees.size(), vcpc_mined_supports, mined.get())};
}

/// Rare trees, how many trees contain each, and the least support of a tree inside each.
struct Rare {
    Corpus corpus;
    Numbers supports, part_supports;
};

inline Rare Corpus::mine_rare(uint32_t min_support, uint32_t min_size, uint32_t max_size, const Options &options) const {
    const detail::Unique<vcpc_mined, vcpc_mined_free> mined(
        detail::get<vcpc_mined *>(vcpc_corpus_mine_rare, get(), min_support, min_size, max_size, options.lend()));
    const Corpus trees = make(vcpc_mined_corpus, mined.get());
    return {trees, detail::fill(trees.size(), vcpc_mined_supports, mined.get()),
            detail::fill(trees.size(), vcpc_mined_part_supports, mined.get())};
}

/// The corpora that `Corpus::stream` reads. It can be gone through once.
class Stream {
  public:
    Stream(vcpc_stream *stream, detail::LentOptions options) : stream_(stream), options_(std::move(options)) {}

    /// The next corpus, if there is one, under the options that the stream was made with. A range-for does the same.
    std::optional<Corpus> next() {
        vcpc_corpus *corpus = detail::get<vcpc_corpus *>(vcpc_stream_next, stream_.get(), options_);
        return corpus ? std::optional<Corpus>(Corpus(corpus)) : std::nullopt;
    }
    [[nodiscard]] detail::Pulling<Corpus> begin() { return detail::Pulling<Corpus>([this] { return next(); }); }
    [[nodiscard]] detail::Pulling<Corpus> end() { return {}; }

  private:
    detail::Unique<vcpc_stream, vcpc_stream_free> stream_;
    detail::LentOptions options_;
};

inline Stream Corpus::stream(const ListOf<std::string> &paths, const Options &options) {
    detail::LentOptions lent = options.lend();
    return {detail::get<vcpc_stream *>(vcpc_corpus_stream, detail::c_strings(paths).data(), paths.size()), std::move(lent)};
}

/// Gathers trees one at a time.
class CorpusBuilder {
  public:
    /// Adds a copy of a tree.
    CorpusBuilder &add(const Tree &tree) {
        auto *handle = const_cast<vcpc_tree *>(tree.get());
        return detail::call(vcpc_builder_add, handle_.get(), &handle, size_t{1}), *this;
    }
    /// Adds copies of the trees of a corpus, with their ids.
    CorpusBuilder &add_corpus(const Corpus &corpus) { return detail::call(vcpc_builder_add_corpus, handle_.get(), corpus.get()), *this; }
    [[nodiscard]] Corpus build(const Options &options = {}) const {
        return Corpus(detail::get<vcpc_corpus *>(vcpc_builder_build, handle_.get(), options.lend()));
    }

  private:
    detail::Unique<vcpc_builder, vcpc_builder_free> handle_{detail::get<vcpc_builder *>(vcpc_builder_new)};
};

/// A list of trees that grows. Any number of threads may ask it while none adds. It can be moved, but not copied.
class Index {
  public:
    /// Makes an empty index.
    Index() : handle_(detail::get<vcpc_index *>(vcpc_index_new, nullptr)) {}
    /// Makes one with copies of the trees of a corpus.
    explicit Index(const Corpus &start)
        : handle_((detail::require(start.get(), "start is NULL"), detail::get<vcpc_index *>(vcpc_index_new, start.get()))) {}

    /// Adds a copy of a tree, and returns its class.
    uint32_t add(const Tree &tree, std::string_view id = {}) {
        return detail::get<uint32_t>(vcpc_index_add, handle_.get(), tree.get(), id.data(), id.size());
    }
    /// The class of the trees that are equal to this one, if there are any.
    [[nodiscard]] std::optional<uint32_t> find(const Tree &tree) const {
        const uint32_t found = detail::get<uint32_t>(vcpc_index_find, get(), tree.get());
        return found == none ? std::nullopt : std::optional(found);
    }
    [[nodiscard]] size_t size() const noexcept { return vcpc_index_size(get()); }
    [[nodiscard]] size_t class_count() const noexcept { return vcpc_index_class_count(get()); }
    [[nodiscard]] uint32_t class_size(uint32_t class_number) const { return detail::get<uint32_t>(vcpc_index_class_size, get(), class_number); }
    [[nodiscard]] std::string id(uint32_t number) const { return detail::ask<std::string>(vcpc_index_id, get(), number); }
    [[nodiscard]] Neighbors nearest(const Tree &tree, uint32_t count, Measure measure = Measure::edit, const Options &options = {}) const {
        return detail::find_neighbors(1, vcpc_index_nearest, get(), tree.get(), count, vcpc_measure(measure), options.lend());
    }
    [[nodiscard]] Neighbors within(const Tree &tree, double distance, Measure measure = Measure::edit, const Options &options = {}) const {
        return detail::find_neighbors(1, vcpc_index_within, get(), tree.get(), distance, vcpc_measure(measure), options.lend());
    }
    [[nodiscard]] Corpus corpus(const Options &options = {}) const { return Corpus(detail::get<vcpc_corpus *>(vcpc_index_corpus, get(), options.lend())); }
    /// The handle, for the C interface. It is NULL after a move.
    [[nodiscard]] const vcpc_index *get() const noexcept { return handle_.get(); }

  private:
    detail::Unique<vcpc_index, vcpc_index_free> handle_;
};

/// Which classes of a corpus are in which.
class Order : public detail::Shared<vcpc_order, vcpc_order_free> {
  public:
    using Shared::Shared;
    explicit Order(const Corpus &corpus, Relation relation = Relation::subtree, const Options &options = {})
        : Shared(detail::get<vcpc_order *>(vcpc_order_new, corpus.get(), vcpc_relation(relation), options.lend())) {}

    [[nodiscard]] uint64_t pair_count() const noexcept { return vcpc_order_pair_count(get()); }
    /// The pairs. Patterns and hosts are both classes.
    [[nodiscard]] Pairs pairs() const { return Pairs(detail::get<vcpc_pairs *>(vcpc_order_pairs, get())); }
    [[nodiscard]] Pairs covers(const Options &options = {}) const { return Pairs(detail::get<vcpc_pairs *>(vcpc_order_covers, get(), options.lend())); }
    [[nodiscard]] Numbers supports() const { return detail::fill(pairs().host_count(), vcpc_order_supports, get()); }
    /// The class that contains the most trees, and how many. An empty corpus has none.
    [[nodiscard]] std::optional<std::pair<uint32_t, uint32_t>> most_representative() const {
        uint32_t best = none, contained = detail::get<uint32_t>(vcpc_order_most_representative, get(), &best);
        return best == none ? std::nullopt : std::optional(std::pair(best, contained));
    }
};

/// What a query is put to: a corpus, or one tree, which counts as tree 0. Pass either.
struct Hosts {
    Corpus corpus;

    Hosts(const Corpus &many) : corpus(many) {}
    Hosts(const Tree &one) : corpus(Corpus::from_trees({one})) {}
};

/// One result of a query: a tree's number, and its vertices for the root and for each name.
struct Result {
    uint32_t tree;
    Numbers vertices;
};

/// All the results of a query: the tree of each, and their vertices back to back, `width` for each. It is also a
/// random-access range of Result.
struct Results {
    size_t width;
    Numbers trees, vertices;

    [[nodiscard]] size_t size() const noexcept { return trees.size(); }
    [[nodiscard]] Result operator[](size_t at) const { return {trees[at], Numbers(vertices.data() + at * width, vertices.data() + (at + 1) * width)}; }
    [[nodiscard]] detail::Counting<Result, const Results *> begin() const { return {this, 0}; }
    [[nodiscard]] detail::Counting<Result, const Results *> end() const { return {this, size()}; }
};

/// The results of a query, found one at a time. It can be gone through once.
class QueryCursor {
  public:
    QueryCursor(vcpc_query_cursor *cursor, size_t width, detail::LentOptions options)
        : cursor_(cursor), width_(width), options_(std::move(options)) {}

    /// The next result, if there is one, under the options that the cursor was made with. A range-for does the same.
    std::optional<Result> next() {
        Result result{0, Numbers(width_)};
        bool found = false;
        detail::call(vcpc_query_cursor_next, cursor_.get(), options_, &found, &result.tree, result.vertices.data(), width_);
        return found ? std::optional<Result>(std::move(result)) : std::nullopt;
    }
    [[nodiscard]] detail::Pulling<Result> begin() { return detail::Pulling<Result>([this] { return next(); }); }
    [[nodiscard]] detail::Pulling<Result> end() { return {}; }

  private:
    detail::Unique<vcpc_query_cursor, vcpc_query_cursor_free> cursor_;
    size_t width_;
    detail::LentOptions options_;
};

/// A description of places in trees, parsed once.
class Query : public detail::Shared<vcpc_query, vcpc_query_free> {
  public:
    using Shared::Shared;

    [[nodiscard]] static Query parse(std::string_view text) { return Query(detail::get<vcpc_query *>(vcpc_query_parse, text.data(), text.size())); }

    [[nodiscard]] std::string text() const { return detail::ask<std::string>(vcpc_query_text, get()); }
    [[nodiscard]] Texts names() const { return detail::ask_list<std::string>(vcpc_query_name_count(get()), vcpc_query_names, get()); }
    /// What to pass to `Options::attributes` when the trees are read.
    [[nodiscard]] Texts attribute_names() const {
        return detail::ask_list<std::string>(vcpc_query_attribute_count(get()), vcpc_query_attribute_names, get());
    }

    [[nodiscard]] Numbers trees_in(const Hosts &hosts, const Options &options = {}) const {
        return detail::at_most<Numbers>(hosts.corpus.size(), vcpc_query_trees_in, get(), hosts.corpus.get(), options.lend());
    }
    [[nodiscard]] std::vector<uint64_t> counts_in(const Hosts &hosts, const Options &options = {}) const {
        return detail::fill<uint64_t>(hosts.corpus.size(), vcpc_query_counts_in, get(), hosts.corpus.get(), options.lend());
    }
    [[nodiscard]] static Counts count_matrix(const ListOf<Query> &queries, const Hosts &hosts, const Options &options = {}) {
        return Counts(detail::get<vcpc_counts *>(vcpc_query_count_matrix, detail::handles<vcpc_query>(queries).data(), queries.size(),
                                                 hosts.corpus.get(), options.lend()));
    }
    [[nodiscard]] Results results_in(const Hosts &hosts, const Options &options = {}) const {
        const detail::Unique<vcpc_results, vcpc_results_free> found(
            detail::get<vcpc_results *>(vcpc_query_results_in, get(), hosts.corpus.get(), options.lend()));
        const size_t count = vcpc_results_count(found.get()), width = vcpc_results_width(found.get());
        return {width, detail::fill(count, vcpc_results_trees, found.get()), detail::fill(count * width, vcpc_results_vertices, found.get())};
    }
    /// The results, found one at a time.
    [[nodiscard]] QueryCursor cursor_in(const Hosts &hosts, const Options &options = {}) const {
        const size_t width = 1 + vcpc_query_name_count(get());
        const detail::LentOptions kept = options.lend(true);
        return {detail::get<vcpc_query_cursor *>(vcpc_query_cursor_in, get(), hosts.corpus.get(), kept), width, kept};
    }
    [[nodiscard]] Numbers match_in(const Tree &host, const ListOf<uint32_t> &result, const Options &options = {}) const {
        return detail::at_most<Numbers>(text().size() / 2, vcpc_query_match_in, get(), host.get(), result.data(), result.size(), options.lend());
    }
    // These may take two calls, and the callback of the first may destroy what the second needs. So they keep copies.
    [[nodiscard]] std::string draw_result(Tree host, const ListOf<uint32_t> &result, const Options &options = {}) const {
        return detail::ask<std::string>(vcpc_query_draw_result, Query(*this).get(), host.get(), result.data(), result.size(), options.lend());
    }
    [[nodiscard]] std::string hint_in(Hosts hosts, const Options &options = {}) const {
        return detail::ask<std::string>(vcpc_query_hint_in, Query(*this).get(), hosts.corpus.get(), options.lend());
    }
};

/// Queries that are asked together, such as the rules of a service.
class QuerySet : public detail::Shared<vcpc_queryset, vcpc_queryset_free> {
  public:
    /// The queries are numbered as they are given.
    explicit QuerySet(const ListOf<Query> &queries)
        : Shared(detail::get<vcpc_queryset *>(vcpc_queryset_new, detail::handles<vcpc_query>(queries).data(), queries.size())),
          queries_(queries.begin(), queries.end()) {}

    /// The number of queries.
    [[nodiscard]] size_t size() const noexcept { return queries_.size(); }
    /// The queries, by their numbers.
    [[nodiscard]] const std::vector<Query> &queries() const noexcept { return queries_; }
    [[nodiscard]] Numbers queries_in(const Hosts &hosts, const Options &options = {}) const {
        return detail::at_most<Numbers>(size(), vcpc_queryset_queries_in, get(), hosts.corpus.get(), options.lend());
    }
    [[nodiscard]] Counts count_matrix(const Hosts &hosts, const Options &options = {}) const {
        return Counts(detail::get<vcpc_counts *>(vcpc_queryset_count_matrix, get(), hosts.corpus.get(), options.lend()));
    }

  private:
    std::vector<Query> queries_;
};

/// One tree for each ruler in each of some weighted graphs.
class Forest : public detail::Shared<vcpc_forest, vcpc_forest_free> {
  public:
    /// Takes ownership of a handle from the C interface.
    explicit Forest(vcpc_forest *handle) : Shared(handle), corpus_(detail::get<vcpc_corpus *>(vcpc_forest_corpus, get())) {}

    [[nodiscard]] static Forest from_edges(const ListOf<uint32_t> &sources, const ListOf<uint32_t> &targets, const ListOf<double> &weights, const ListOf<uint32_t> &colors,
                             size_t size, const ListOf<std::string> &labels, const ListOf<uint32_t> &rulers, const Options &options = {}) {
        detail::require(sources.size() == targets.size() && sources.size() == weights.size(), "the edge arrays must be equally long");
        detail::LabelTable table(labels);
        return Forest(detail::get<vcpc_forest *>(vcpc_forest_from_edges, sources.data(), targets.data(), weights.data(), sources.size(),
                                                 detail::colors_for(size, colors), size, table.texts.data(), table.lengths.data(),
                                                 labels.size(), rulers.data(), rulers.size(), options.lend()));
    }
    /// As `from_edges`, from a table of edges and a table of vertices.
    [[nodiscard]] static Forest read(const std::string &edges, const std::string &vertices, const ListOf<std::string> &ruler_labels, const Options &options = {}) {
        detail::LabelTable table(ruler_labels);
        return Forest(detail::get<vcpc_forest *>(vcpc_forest_read, detail::c_string(edges), detail::c_string(vertices),
                                                 table.texts.data(), table.lengths.data(), ruler_labels.size(), options.lend()));
    }

    /// The trees. Each one's id is its graph's name and its ruler's.
    [[nodiscard]] Corpus corpus() const noexcept { return corpus_; }
    [[nodiscard]] Numbers vertices(uint32_t tree) const { return detail::ask<Numbers>(vcpc_forest_vertices, get(), tree); }
    [[nodiscard]] std::vector<double> weights() const { return detail::fill<double>(corpus_.size(), vcpc_forest_weights, get()); }
    [[nodiscard]] size_t vertex_count() const noexcept { return vcpc_forest_vertex_count(get()); }
    [[nodiscard]] std::string vertex_name(uint32_t vertex) const { return detail::ask<std::string>(vcpc_forest_vertex_name, get(), vertex); }
    [[nodiscard]] size_t graph_count() const noexcept { return vcpc_forest_graph_count(get()); }
    [[nodiscard]] std::string graph_name(uint32_t graph) const { return detail::ask<std::string>(vcpc_forest_graph_name, get(), graph); }
    [[nodiscard]] Numbers left_out(uint32_t graph) const { return detail::at_most<Numbers>(vertex_count(), vcpc_forest_left_out, get(), graph); }
    [[nodiscard]] Numbers left_out_parts() const { return detail::fill(graph_count(), vcpc_forest_left_out_parts, get()); }

  private:
    Corpus corpus_;
};

} // namespace vcpc

namespace std {
template <> struct hash<vcpc::Tree> {
    size_t operator()(const vcpc::Tree &tree) const {
        size_t value;
        return memcpy(&value, tree.fingerprint().data(), sizeof value), value;
    }
};
} // namespace std

#undef VCPC_HPP_THROWS

#endif
