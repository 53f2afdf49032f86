// The state of a chain as named numbers. Each sampler lists its fields once, in a `visit()`
// that serves for saving, for restoring and for the user's initial values.
#ifndef CORBAYES_STATE_ARCHIVE_H_
#define CORBAYES_STATE_ARCHIVE_H_

#include <algorithm>
#include <cstddef>
#include <map>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace corbayes {

using Fields = std::map<std::string, std::vector<double>>;

class Archive {
 public:
  static Archive for_saving() { return {Use::kSaving, {}}; }
  // A field that `fields` lacks keeps its current value.
  static Archive for_starting(Fields fields) { return {Use::kStarting, std::move(fields)}; }
  // A field that `fields` lacks is an error. If the state `has_fewer_rows` than the model, a field
  // that is visited by series() may be short.
  static Archive for_restoring(Fields fields, bool has_fewer_rows) {
    Archive archive{Use::kRestoring, std::move(fields)};
    archive.has_fewer_rows_ = has_fewer_rows;
    return archive;
  }

  bool loading() const { return use_ != Use::kSaving; }
  const Fields& fields() const { return fields_; }

  void field(const std::string& name, double& value) { numbers(name, &value, 1); }

  // Any contiguous container of doubles, which keeps its size.
  template <typename Dense>
  void field(const std::string& name, Dense& values) {
    numbers(name, values.data(), static_cast<std::size_t>(values.size()));
  }

  // A field whose values follow the rows. Returns how many of them were visited. The rest belong to
  // new rows, and are left as they are.
  template <typename Dense>
  std::ptrdiff_t series(const std::string& name, Dense& values) {
    auto size = static_cast<std::size_t>(values.size());
    const auto found = fields_.find(prefix_ + stem_ + name);
    if (has_fewer_rows_ && found != fields_.end()) size = std::min(size, found->second.size());
    numbers(name, values.data(), size);
    return static_cast<std::ptrdiff_t>(size);
  }

  // Numbers that lie apart, as one field.
  void scattered(const std::string& name, const std::vector<double*>& places) {
    std::vector<double> values(places.size());
    for (std::size_t k = 0; k < places.size(); ++k) values[k] = *places[k];
    field(name, values);
    for (std::size_t k = 0; k < places.size(); ++k) *places[k] = values[k];
  }

  // Where there are several groups, the fields of `visit()` are named as in "2:sd". An initial
  // value without that prefix serves them all.
  template <typename Visit>
  void for_group(std::ptrdiff_t group, std::ptrdiff_t groups, Visit visit) {
    const std::string outer = prefix_;
    if (groups > 1) prefix_ = std::to_string(group + 1) + ":";
    visit();
    prefix_ = outer;
  }

  // For a second sampler of one kind, whose fields are named as in "2:recent_sd".
  template <typename Visit>
  void within(const std::string& stem, Visit visit) {
    const std::string outer = std::exchange(stem_, stem_ + stem);
    visit();
    stem_ = outer;
  }

  void count(const std::string& name, std::ptrdiff_t& value, std::ptrdiff_t least,
             std::ptrdiff_t most) {
    auto number = static_cast<double>(value);
    field(name, number);
    value = as_count(name, number, least, most);
  }

  static std::ptrdiff_t as_count(const std::string& name, double number, std::ptrdiff_t least,
                                 std::ptrdiff_t most) {
    if (!(number >= static_cast<double>(least) && number <= static_cast<double>(most))) {
      refuse(name, "is out of range");
    }
    return static_cast<std::ptrdiff_t>(number);
  }

 private:
  enum class Use { kSaving, kStarting, kRestoring };

  Archive(Use use, Fields fields) : use_(use), fields_(std::move(fields)) {}

  [[noreturn]] static void refuse(const std::string& name, const std::string& fault) {
    throw std::invalid_argument("a chain's saved state is damaged: its field `" + name + "` " +
                                fault);
  }

  void numbers(const std::string& own_name, double* data, std::size_t size) {
    const std::string name = stem_ + own_name;
    if (!loading()) {
      fields_[prefix_ + name].assign(data, data + size);
      return;
    }
    auto found = fields_.find(prefix_ + name);
    if (found == fields_.end() && use_ == Use::kStarting) found = fields_.find(name);
    if (found == fields_.end()) {
      if (use_ == Use::kRestoring) refuse(prefix_ + name, "is missing");
      return;
    }
    if (found->second.size() != size) refuse(prefix_ + name, "has the wrong length");
    std::copy(found->second.begin(), found->second.end(), data);
  }

  Use use_;
  bool has_fewer_rows_ = false;
  Fields fields_;
  std::string prefix_, stem_;
};

}  // namespace corbayes

#endif  // CORBAYES_STATE_ARCHIVE_H_
