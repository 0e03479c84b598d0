using static TorchSharp.torch;

namespace LiveRestore.Trainer;

/// <summary>
/// SOAP (Vyas and others, 2024) for one matrix: Adam, in the eigenvectors of the gradient's row and column covariances. Neighbouring
/// samples are so strongly correlated that plain Adam needs several times the steps, and the matrices are small enough to decompose.
/// </summary>
internal sealed class Soap(Tensor weights)
{
    private const double MomentumDecay = 0.95, VarianceDecay = 0.99, CovarianceDecay = 0.99;
    private const int FirstSteps = 10, StepsPerBasis = 50;

    private readonly Tensor _momentum = zeros_like(weights), _variance = zeros_like(weights);
    private readonly Tensor _rowCovariance = zeros(weights.shape[0], weights.shape[0]), _rowBasis = eye(weights.shape[0]);
    private readonly Tensor _columnCovariance = zeros(weights.shape[1], weights.shape[1]), _columnBasis = eye(weights.shape[1]);
    private int _steps;

    /// <summary>Moves the weights against their gradient, and clears it.</summary>
    public void Step(double rate)
    {
        Tensor gradient = weights.grad!;
        _rowCovariance.addmm_(gradient, gradient.t(), (float)CovarianceDecay, 1);
        _columnCovariance.addmm_(gradient.t(), gradient, (float)CovarianceDecay, 1);
        if (++_steps % (_steps <= StepsPerBasis ? FirstSteps : StepsPerBasis) == 0)
        {
            // The variances go along with the directions that they belong to.
            Tensor rows = Rebase(_rowBasis, _rowCovariance), columns = Rebase(_columnBasis, _columnCovariance);
            _variance.copy_(rows.mm(_variance).mm(columns.t()));
        }

        _momentum.mul_(MomentumDecay).add_(gradient, 1 - MomentumDecay);
        _variance.mul_(VarianceDecay).add_(Rotated(gradient).square(), 1 - VarianceDecay);
        double unbiased = Math.Sqrt(1 - Math.Pow(VarianceDecay, _steps)) / (1 - Math.Pow(MomentumDecay, _steps));
        Tensor step = Rotated(_momentum).div_(_variance.sqrt().add_(1e-10));
        weights.add_(_rowBasis.mm(step).mm(_columnBasis.t()), -rate * unbiased);
        gradient.zero_();
    }

    // Renews a basis, and returns the share of each old direction in each new one.
    private static Tensor Rebase(Tensor basis, Tensor covariance)
    {
        Tensor scaled = covariance / (covariance.trace() + 1e-30);
        Tensor renewed = linalg.eigh(scaled + (1e-8 * eye(basis.shape[0])), 'L').Item2, shares = renewed.t().mm(basis).square();
        basis.copy_(renewed);
        return shares;
    }

    private Tensor Rotated(Tensor matrix) => _rowBasis.t().mm(matrix).mm(_columnBasis);
}
